"""Annual heat on a model's faces, for a Python 3 script node in Grasshopper (Rhino 8) or Dynamo.

Paste this file into the node, and end it with one of these.

Grasshopper, with the list input `faces` (closed polylines) and the outputs `heat` and `notes`:

    import Rhino
    to_metres = Rhino.RhinoMath.UnitScale(Rhino.RhinoDoc.ActiveDoc.ModelUnitSystem, Rhino.UnitSystem.Meters)
    heat, notes = annual_heat(faces, weather="greensboro", collector="winkler-variosol-a", to_metres=to_metres)

Dynamo, with polygons in millimetres at the first input:

    OUT = annual_heat([face.Points for face in IN[0]], weather="greensboro", collector="winkler-variosol-a",
                      to_metres=0.001)

A face's corners run counter-clockwise as seen from outside, with Z up and +Y north.
"""

import json
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen


def corners_of(face: Any, to_metres: float) -> list:
    """[x, y, z] lists from points that have X, Y and Z, as in both programs, or from plain triples."""
    triples = ((point.X, point.Y, point.Z) if hasattr(point, "X") else point for point in face)
    return [[float(value) * to_metres for value in triple] for triple in triples]


def annual_heat(
    faces: Any, *, to_metres: float, url: str = "http://127.0.0.1:8000", key: str = "", **inputs: Any
) -> tuple:
    """kWh a year on each face, or None where it has an error, and the warnings and errors as text.

    `inputs` are fields of /v1/annual-heat/batch, such as `weather`, `collector`, `mean_temp` and `north_angle`.
    """
    body = dict(inputs, surfaces={"vertices": [corners_of(face, to_metres) for face in faces]})
    headers = {"Content-Type": "application/json", "X-API-Key": key}
    try:
        with urlopen(Request(f"{url}/v1/annual-heat/batch", json.dumps(body).encode(), headers), timeout=120) as reply:
            answer = json.load(reply)
    except HTTPError as error:
        raise ValueError(error.read().decode()) from None
    surfaces = answer["surfaces"]
    errors = [f"Face {index}: {error}" for index, error in enumerate(surfaces["error"]) if error]
    return surfaces["heat_kwh"], [warning["message"] for warning in answer["warnings"]] + errors
