"""A data directory as format 1 wrote it, from made-up files. Never write it anew: users have such directories."""

import json
import shutil
from pathlib import Path

import pytest

from heliogain.api.app import create_app
from heliogain.settings import Settings

HERE = Path(__file__).parent
STORED = json.loads((HERE / "format-1.json").read_text())


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    data_dir = shutil.copytree(HERE / "format-1", tmp_path_factory.mktemp("stored") / "data")
    return create_app(Settings(data_dir=data_dir)).test_client()


def test_everything_is_listed(client):
    assert STORED["weather"].keys() <= {item["id"] for item in client.get("/v1/weather").json["items"]}
    assert STORED["collectors"].keys() <= {item["id"] for item in client.get("/v1/collectors?limit=1000").json["items"]}


@pytest.mark.parametrize("weather", STORED["weather"])
def test_an_upload_reads_as_it_did_and_keeps_its_id(client, weather):
    answer, wanted = client.get(f"/v1/weather/{weather}").json, STORED["weather"][weather]
    for name, value in wanted["answer"].items():
        assert answer.get(name) == (value if isinstance(value, str) else pytest.approx(value, rel=1e-3)), answer
    file = (HERE / "format-1" / "weather" / weather).read_bytes().partition(b"\n")[2]
    again = client.post("/v1/weather", data=file, query_string=wanted["query"])
    assert (again.status_code, again.json["id"]) == (200, weather)


@pytest.mark.parametrize("collector", STORED["collectors"])
def test_a_saved_collector_keeps_its_parameters_and_runs(client, collector):
    assert STORED["collectors"][collector].items() <= client.get(f"/v1/collectors/{collector}").json.items()
    heat = client.post(
        "/v1/annual-heat", json={"weather": min(STORED["weather"]), "collector": collector, "tilt": 30, "mean_temp": 25}
    )
    assert heat.json["total"]["heat_kwh"] > 0
