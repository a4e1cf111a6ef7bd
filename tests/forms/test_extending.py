"""Users' supports and norms, and edits to the forms."""

from pathlib import Path

import numpy as np
import pytest
import ufl
from helpers import clamped, package_with_own_forms, python, worst_error

from arch_fenicsx import DPG, Exact, InputError, MechanismError, PointLoad, ReducedStrainFEM, solve
from arch_fenicsx.dpg.compiling import jit
from arch_fenicsx.forms import graph_norm


@pytest.mark.parametrize(("method", "mesh"), [(DPG(), None), (Exact(), None), (ReducedStrainFEM(), 2000)])
def test_springs_and_a_settlement_against_a_closed_form(method, mesh):
    def left(end):
        return [end.u, end.w + 0.01, end.m - 5 * end.theta]

    def right(end):
        return [end.n, end.q + 2 * end.w, end.m]

    # With the tip force F = 1 − 2w(1), the tip moves by −0.01 + F/3 + F/5.
    force = 1.02 / (1 + 2 * (1 / 3 + 1 / 5))
    solution = solve(clamped(0.1, 0, 0, (left, right), point_loads=[PointLoad(1, f_w=1)]), method, mesh=mesh)
    assert solution.evaluate("w", 1) == pytest.approx((1 - force) / 2, rel=1e-6)
    assert solution.evaluate("theta", 0) == pytest.approx(force / 5, rel=1e-6)


def test_any_ufl_spelling_of_a_support_is_read():
    def turned(end):
        along, motion = ufl.as_vector([ufl.cos(0.3), ufl.sin(0.3)]), ufl.as_vector([end.u, end.w])
        return ufl.as_vector([ufl.dot(along, motion), ufl.dot(ufl.perp(along), motion) / 2**0.5, -end.m])

    assert worst_error(solve(clamped(supports=("c", turned))), solve(clamped(supports="cp"), Exact())) < 1e-8


@pytest.mark.parametrize("stiffness", [1e-7, 1e15])
def test_very_soft_and_very_stiff_springs(stiffness):
    problem = clamped(supports=(lambda end: [end.u, end.w, end.m - stiffness * end.theta], "f"))
    assert worst_error(solve(problem), solve(problem, Exact())) < 1e-8


def test_a_spring_that_cancels_the_arch_is_a_mechanism():
    with pytest.raises(MechanismError, match="mechanism"):
        solve(clamped(0.1, 0, 0, ("c", lambda end: [end.n, end.q - 3 * end.w, end.m])))


def test_a_users_norm_is_read_anew_on_each_solve():
    weight = 1

    def norm(v, arch, tau):
        return graph_norm(v, arch, tau) if weight == 1 else ufl.as_vector([*v, *v.dx(0)])

    own = DPG(enrichment=4, test_norm=norm)
    assert solve(clamped(), own, mesh=4).indicator == pytest.approx(
        solve(clamped(), DPG(test_norm="graph"), mesh=4).indicator
    )
    weight = 0
    standard = solve(clamped(), DPG(test_norm="standard"), mesh=4)
    assert solve(clamped(), DPG(enrichment=2, test_norm=norm), mesh=4).indicator == pytest.approx(
        standard.indicator
    )
    assert solve(clamped(), own, mesh=4).indicator == pytest.approx(standard.indicator, rel=0.01)


def test_a_norm_may_vary_along_the_arch():
    def norm(v, arch, tau):
        x = ufl.SpatialCoordinate(ufl.domain.extract_unique_domain(v))[0]
        return ufl.conditional(x < 0.5, 1, 10) * graph_norm(v, arch, tau)

    weighted, plain = (
        solve(clamped(), DPG(test_norm=n), mesh=16).element_indicators for n in (norm, "graph")
    )
    assert weighted / plain == pytest.approx(np.repeat([1, 0.1], 8), rel=1e-3)


@pytest.mark.parametrize(
    "norm", [lambda v: v, lambda v, arch, tau: v[0] * v, lambda v, arch, tau: 1, lambda v, arch, tau: v.dx(0)]
)
def test_what_is_no_norm_is_refused(norm):
    with pytest.raises(InputError, match="test_norm"):
        solve(clamped(), DPG(0, 2, norm), mesh=2)


def test_new_parameters_meshes_loads_and_supports_compile_nothing(monkeypatch):
    runs = [(DPG(), None), (DPG(), 3), (ReducedStrainFEM(), 3)]
    for method, mesh in runs:
        solve(clamped(), method, mesh=mesh)
    compiled = []
    monkeypatch.setattr(jit, "_folder", lambda *what: compiled.append(what))
    for method, mesh in runs:
        problem = clamped(0.07, 1, 0.4, ("c", lambda end: [end.u, end.w, end.m + 7 * end.theta]), f_w=np.exp)
        solve(problem, method, mesh=mesh and 7, tolerance=1e-4)
    assert not compiled


def test_editing_a_form_changes_the_results():
    package_with_own_forms()
    for name, old, new in [
        ("ultraweak.py", "load.f_w * dw", "2 * load.f_w * dw"),
        ("reduced_strain.py", "load.f_w * dw", "3 * load.f_w * dw"),
        ("supports.py", "[end.u, end.w, end.m]", "[end.u, end.w, end.theta]"),
    ]:
        file = Path("arch_fenicsx/forms", name)
        file.write_text(file.read_text().replace(old, new), encoding="utf-8")
    script = (
        "from arch_fenicsx import *\n"
        "for method in DPG(), ReducedStrainFEM():\n"
        "    print(solve(Problem(0.1, 0, 0, 'pf', f_w=1), method, mesh=400).traces['w'][-1])"
    )
    run = python("-c", script)
    assert [float(line) for line in run.stdout.split()] == pytest.approx([2 / 8, 3 / 8], rel=1e-4), run.stderr
