from dataclasses import replace

import numpy as np
import pytest

import heliogain_catalogue
from heliogain.cli import main
from heliogain.collectors.conformance import CHECKS, check_type
from heliogain.collectors.testing import assert_conforms
from tests.collectors.faulty import Slab, slab_type

BUILT_IN = ["flat", "unglazed", "evacuated", "heat-pipe", "triangular", "semispherical"]


def cools_its_input(self, conditions):
    conditions.wind_speed[:] = 0
    return Slab.heat_loss(self, conditions)


FAULTS = [
    ("builds", {"heat_capacity": np.nan}),
    ("returns the shape of its input", {"optical_area": lambda self, d: Slab.optical_area(self, d).ravel()}),
    ("returns finite values", {"optical_area": lambda self, d: np.sqrt(d.z)}),
    ("returns finite values", {"heat_loss": lambda self, c: (c.mean_temp - c.air_temp) ** 1.25}),
    ("treats each point by itself", {"heat_loss": cools_its_input}),
    ("treats each point by itself", {"heat_loss": lambda self, c: Slab.heat_loss(self, c) * c.tilt.max()}),
    ("gains no more than the light on it", {"optical_area": lambda self, d: 1.6 * (d.z > 0)}),
    ("gains no more than the light on it", {"optical_area": lambda self, d: 1.6 * d.z}),
    ("gains no more than the light on it", {"diffuse_efficiency": lambda self: 1.1}),
    ("loses more as it warms", {"heat_loss": lambda self, c: -Slab.heat_loss(self, c)}),
    ("loses more as it warms", {"heat_loss": lambda self, c: 100 * np.sin((c.mean_temp - c.air_temp) / 60)}),
    ("makes no heat from nothing", {"heat_loss": lambda self, c: Slab.heat_loss(self, c) - 20}),
    ("makes no heat from nothing", {"heat_loss": lambda self, c: Slab.heat_loss(self, c) - c.absorbed / 2}),
    ("has a consistent size", {"outline": [(0, 0), (0, 2), (1, 2), (1, 0)]}),
    ("has a consistent size", {"outline": [(0, 0), (1, 0), (1, 1)]}),
    ("has plain details", {"details": lambda self, c: {"table": np.ones(3)}}),
]


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_built_in_types_conform(registry, name):
    assert_conforms(registry.types[name].kind)


def test_the_catalogue_conforms():
    assert_conforms(heliogain_catalogue)


@pytest.mark.parametrize(("check", "fault"), FAULTS)
def test_each_fault_fails_its_check(check, fault):
    assert check in {found.check for found in check_type(slab_type(**fault)) if found.problem}


def test_every_check_is_shown_to_fail_and_a_sound_type_passes():
    assert {check for check, _ in FAULTS} == {"builds", *CHECKS}
    assert_conforms(slab_type())


@pytest.mark.parametrize(
    ("plugin", "words"),
    [(replace(slab_type(), examples=()), "examples"), (np, "offers nothing"), (slab_type("flat"), "already taken")],
)
def test_a_plugin_that_could_not_serve_fails(plugin, words):
    with pytest.raises(AssertionError, match=words):
        assert_conforms(plugin)


def test_the_command_checks_what_is_installed(capsys):
    assert main(["check-plugin"]) == 0
    passed = {line.split()[1].rstrip(":") for line in capsys.readouterr().out.splitlines() if line.startswith("ok")}
    assert passed == {*BUILT_IN, "catalogue"}


def test_the_command_names_a_fault_in_a_file(capsys, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "greedy_slab.py").write_text(
        "from tests.collectors.faulty import hc, slab_type\n"
        "@hc.hookimpl\n"
        "def heliogain_collector_types():\n"
        "    return [slab_type(diffuse_efficiency=lambda self: 1.5)]\n"
    )
    assert main(["check-plugin", str(tmp_path / "greedy_slab.py")]) == 1
    assert "example 1 fails 'gains no more than the light on it': diffuse_efficiency is 1.5" in capsys.readouterr().out
    assert main(["check-plugin", "triangle"]) == 1
    assert "Did you mean 'triangular'?" in capsys.readouterr().out
