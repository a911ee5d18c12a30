"""Installed outside the checkout, the package holds all that it needs."""

import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import heliogain
from tests.client import Api
from tests.servers import Server

ROOT = Path(__file__).parents[2]


def call(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def wheel(folder):
    """By way of the source archive, as a release is built."""
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the working tree, so that what is tested is what is edited."""
    for name in call("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for step in (("init",), ("add", "--all"), ("commit", "--message", "Snapshot")):
        call(*git, *step, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_it_serves_annual_heat(source, api, tmp_path, tmp_path_factory):
    venv.create(tmp_path, symlinks=True)
    python, packages = str(tmp_path / "bin" / "python"), next(tmp_path.glob("lib/python*/site-packages"))
    # The dependencies are lent, which saves minutes of downloads. The checkout is not.
    (packages / "lent.pth").write_text(str(Path(pytest.__file__).parents[1]))
    install = ("install", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed")
    call(python, "-m", "pip", *install, str(source(tmp_path_factory.mktemp("source"))))
    found = call(python, "-c", "import heliogain; print(heliogain.__file__)", cwd=tmp_path)
    assert found.startswith(str(packages))
    assert heliogain.__version__ in call(tmp_path / "bin" / "heliogain", "--version")
    body = {"weather": "greensboro", "collector": "winkler-variosol-a", "tilt": 35}
    with Server(python=python) as server:
        installed = Api(server.url)
        assert installed.post("/v1/annual-heat", **body)["total"] == pytest.approx(
            api.post("/v1/annual-heat", **body)["total"]
        )
        assert installed.get("/v1/collector-types") == api.get("/v1/collector-types")
        assert installed.request("GET", "/").content == api.request("GET", "/").content
