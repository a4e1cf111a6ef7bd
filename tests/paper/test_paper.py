"""The paper's examples and claims."""

import itertools
import json

import numpy as np
import pytest
from helpers import FIELDS, REFERENCE, clamped, worst_error

from arch_fenicsx import (
    DPG,
    Exact,
    MechanismError,
    PointLoad,
    Problem,
    ReducedStrainFEM,
    curvature_constants,
    solve,
    stability_constant,
)

EXPECTED = json.loads((REFERENCE / "paper.json").read_text())
PROBLEMS = {
    "cantilever": Problem(epsilon=1e-4, mu=1, lam=6, supports="fc", point_loads=[PointLoad(x=0, f_w=1)]),
    "clamped, epsilon=1e-1": clamped(1e-1, 0),
    "clamped, epsilon=1e-3": clamped(1e-3, 0),
}
METHODS = {
    "exact": Exact(),
    "standard": DPG(test_norm="standard"),
    "graph": DPG(test_norm="graph"),
    "reduced-strain": ReducedStrainFEM(),
}
PROVEN = {
    "cc",
    "cp",
    "pc",
    "cs",
    "sc",
    "ps",
    "sp",
    "sd",
    "ds",
    "cd",
    "dc",
    "cr",
    "rc",
    "cf",
    "fc",
    "pr",
    "rp",
}
HELD = PROVEN | {"pp", "pd", "dp", "ss"}


@pytest.mark.parametrize("example", PROBLEMS)
@pytest.mark.parametrize("method", METHODS)
def test_reference_values(example, method):
    expected = EXPECTED[example][method]
    solution = solve(PROBLEMS[example], METHODS[method], mesh=8)
    for name, value in expected.get("traces", expected).items():
        found = solution.traces[name]
        assert found[round(8 * EXPECTED[example]["x"])] == pytest.approx(
            value, abs=1e-8 * np.abs(found).max()
        )
    if "indicator" in expected:
        assert solution.indicator == pytest.approx(expected["indicator"], rel=1e-8)
        assert solution.element_indicators.shape == (8,)
    else:
        assert solution.indicator is None


@pytest.mark.parametrize("degree", range(4))
def test_fields_converge_at_rate_p_plus_one(degree):
    exact = solve(clamped(), Exact())
    coarse, fine = (solve(clamped(), DPG(degree), mesh=count).errors(exact) for count in (32, 64))
    for name in FIELDS:
        assert np.log2(coarse[name] / fine[name]) == pytest.approx(degree + 1, abs=0.03)
        assert fine[name] < 0.06 ** (degree + 1)


@pytest.mark.parametrize("mu", [0, 3])
def test_the_fem_converges_without_locking(mu):
    problem = clamped(1e-6, mu, f_u=np.cos, point_loads=[PointLoad(0.25, 0.3, -1, 0.1)])
    exact = solve(problem, Exact())
    coarse, fine = (solve(problem, ReducedStrainFEM(), mesh=count).errors(exact) for count in (64, 128))
    for name, rate in zip(FIELDS, (2, 2, 2, 1, 1, 1), strict=True):
        assert np.log2(coarse[name] / fine[name]) == pytest.approx(rate, abs=0.1)
        assert fine[name] < 0.04**rate * 2


@pytest.mark.parametrize("supports", map("".join, itertools.product("cpsdrf", repeat=2)))
def test_every_support_pair(supports):
    loads = [PointLoad(0, 0.3, 0.2, 0.1), PointLoad(0.37, 1, -2, 0.5), PointLoad(1, -0.4, 0.6, 0.7)]
    problem = clamped(0.03, 2.5, 2.2, supports, f_u=np.cos, f_w=np.sin, point_loads=loads)
    assert (stability_constant(problem) is not None) == (supports in PROVEN)
    if supports in HELD:
        exact = solve(problem, Exact())
        assert worst_error(solve(problem), exact) < 1e-8
        assert worst_error(solve(problem, ReducedStrainFEM(), mesh=400), exact, FIELDS[:3]) < 1e-3
        return
    for method in METHODS.values():
        with pytest.raises(MechanismError, match=r"mechanism.*free to (translate|rotate)"):
            solve(problem, method, mesh=4)


@pytest.mark.parametrize(
    ("supports", "lam", "motion"),
    [
        ("sd", np.pi / 2, "translate at 45 degrees"),
        ("ds", 3 * np.pi / 2, "translate"),
        ("ss", 0, "translate horizontally"),
        ("ss", np.pi, "translate vertically"),
        ("pd", 0, "rotate about the point x = 0, y = 0"),
        ("dp", 0, "rotate about the point x = 1, y = 0"),
        ("pp", 2 * np.pi, "rotate"),
    ],
)
def test_mechanisms_at_special_angles(supports, lam, motion):
    with pytest.raises(MechanismError, match=motion):
        solve(clamped(lam=lam, supports=supports))


def test_stability_constants():
    c_n, c_q, c_q0 = 4 + 2.5**2, (2 + np.sin(2)) / (2 - np.sin(2)), (4 - np.sin(4)) / (4 + np.sin(4))
    assert curvature_constants(2) == pytest.approx((c_n, c_q, c_q0))
    assert curvature_constants(1e-9)[1:] == pytest.approx((12e18, 1e-18 / 3), rel=1e-12, abs=0)
    assert stability_constant(clamped(1e-3, 0, 2)) == pytest.approx(c_n * c_q)
    assert stability_constant(clamped(0.5, 2, 2)) == pytest.approx(4)
    assert stability_constant(clamped(1e-3, 0, 2, "dc")) == pytest.approx(c_n * c_q0)
    assert stability_constant(clamped(1e-3, 0, 2, "sd")) == pytest.approx(c_n * c_q0 / np.cos(2) ** 2)
    assert stability_constant(clamped(supports="fc")) == 1
    for outside in (clamped(lam=0), clamped(epsilon=0), clamped(lam=np.pi / 2, supports="sd")):
        assert stability_constant(outside) is None


def test_reduced_enrichment_helps_the_standard_norm_but_has_no_indicator():
    problem = clamped(1e-3, 0)
    exact = solve(problem, Exact())
    usual, reduced = (solve(problem, DPG(1, enrichment, "standard"), mesh=16) for enrichment in (2, 1))
    assert reduced.errors(exact)["u"] < usual.errors(exact)["u"] / 10
    assert reduced.indicator is None and reduced.element_indicators is None
