"""Third-party files that the tests read but the project may not carry."""

import os
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("REFERENCE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


def reference_file(relative):
    """The path of a reference file. Where it is absent the test skips, or fails under CI."""
    path = ROOT / relative
    if not path.exists():
        reason = f"{relative} is third-party data and is not in {ROOT}; REFERENCE_DATA names its folder"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return path
