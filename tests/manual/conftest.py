import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.weather import files


@pytest.fixture(scope="session")
def year_of_weather():
    return files.epw(files.sky(start="2021-01-01", days=365))


@pytest.fixture
def scratch(tmp_path, year_of_weather):
    """A user's folder, with a weather file in it."""
    (tmp_path / "weather.epw").write_bytes(year_of_weather)
    return tmp_path


@pytest.fixture
def run(scratch, server):
    """Runs a command in that folder, and returns what it printed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"HELIOGAIN_URL": server.url, "PATH": path, "HELIOGAIN_DATA_DIR": str(scratch / "data")}

    def run_command(*command, status=0):
        done = subprocess.run(command, cwd=scratch, env=env, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, f"{command}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"
        return done.stdout if status == 0 else done.stderr

    return run_command
