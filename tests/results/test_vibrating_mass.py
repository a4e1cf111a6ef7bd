"""What counts as mass, and frequencies about the deformed shape."""

import numpy as np
import pytest
from deforming import asking, beam, point

from arch_fenicsx import Model, analyse

EVEN = {"type": "distributed", "direction": "y", "per": "length"}


def shaking(*loads, order=1, density=1e-4, mass="default", **more):
    """A simple beam with a length, an EI and by default a mass of 1"""
    tables = beam(*loads, left="pinned", right="roller", theory="euler-bernoulli", order=order, **more)
    tables["material"]["density"] = density
    return analyse(Model(**asking(tables, frequencies=2, mass=mass, gravity=1e-6)))


def omega(results, number=0):
    return 2 * np.pi * results.frequencies[number]["frequency"]


def test_a_negative_factor_takes_mass_away():
    loads = [EVEN | {"value": -5e-6, "case": "full"}, EVEN | {"value": -2e-6, "case": "part"}]
    results = shaking(*loads, mass="rest", combinations={"rest": {"full": 1, "part": -1}})
    assert omega(results) == pytest.approx(np.pi**2 / 2)
    assert "load[1], less that of load[2]" in " ".join(results.notes)
    with pytest.warns(UserWarning, match="takes away more mass"):
        assert omega(shaking(*loads, mass="x", combinations={"x": {"part": -1}})) == pytest.approx(np.pi**2)


def test_a_downward_load_that_is_no_weight_is_named():
    with pytest.warns(UserWarning, match=r"no mass is counted for load\[1\]"):
        results = shaking({"type": "distributed", "direction": "normal", "value": -3e-6})
    assert omega(results) == pytest.approx(np.pi**2, rel=1e-5)


@pytest.mark.parametrize("order", [1, 2])
def test_a_point_mass_on_a_compressed_beam(order):
    k = 2.0
    stiffness = 2 * k**3 / (np.tan(k / 2) - k / 2)
    results = shaking(point(0.5, fy=-3e-6), point(fx=-(k**2)), order=order, density=0, area=1e10)
    assert omega(results) == pytest.approx(np.sqrt(stiffness / 3), rel=1e-6)
