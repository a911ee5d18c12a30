#!/bin/sh
# Uploads a weather file and prints a collector's monthly heat as CSV.
# Usage: annual_heat.sh WEATHER_FILE, with HELIOGAIN_URL and HELIOGAIN_API_KEY set where they are needed.
set -eu

call() {
    path=$1
    shift
    curl -sS --fail-with-body -H "X-API-Key: ${HELIOGAIN_API_KEY:-}" "$@" "${HELIOGAIN_URL:-http://127.0.0.1:8000}$path"
}

upload=$(call /v1/weather --data-binary "@$1") || { echo "$upload" >&2; exit 1; }
weather=$(printf %s "$upload" | sed 's/^{"id":"\([^"]*\)".*/\1/')

call '/v1/annual-heat?format=csv' -d '{
  "weather": "'"$weather"'",
  "collector": {"type": "flat", "gross_area": 2.02, "eta0_b": 0.739, "kd": 0.91, "a1": 3.51, "a2": 0.017,
                "iam": {"b0": 0.1}},
  "tilt": 35,
  "mean_temp": 50
}'
