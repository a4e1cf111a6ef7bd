"""Edits of `forms/`, in a copy of the package: nothing else may need to follow them."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from columns import column, push
from helpers import ROOT, model, package_with_own_forms, python, tables

import arch_fenicsx
from arch_fenicsx import Exact, Model, Problem, analyse, buckling, load_path, solve, vibration


def run_edited(script, *edits):
    package_with_own_forms()
    for name, old, new in edits:
        file = Path("arch_fenicsx/forms", name)
        text = file.read_text(encoding="utf-8")
        assert text.count(old) == 1
        file.write_text(text.replace(old, new), encoding="utf-8")
    # Loading the names that it does not use, and freeing everything at the end, would double a script's time.
    names = [name for name in arch_fenicsx.__all__ if re.search(rf"\b{name}\b", script)]
    imports = f"import atexit, json, os; from arch_fenicsx import {', '.join(names)}"
    return python("-u", "-c", f"{imports}; atexit.register(os._exit, 0)\n{script}")


def test_influence_lines_and_mechanisms_follow_an_added_term():
    # A uniform circle is scaled by its own length and stiffness, so the term is bedding of a known size.
    base = tables(load=[{"type": "point", "at": 6, "fy": -1}], output={"at": [14]})
    script = f"""
model = Model(**{base})
line = influence(model, "M", 14)
print(json.dumps([
    solve(Problem(0.01, 3, 2, "df", f_w=1)).traces["w"][-1],
    analyse(model)["default"].stations[0]["M"],
    line.value[abs(line.x - 6).argmin()],
    envelope(Model(**{base | {"load": [], "traffic": {"axles": [[0, 1]]}}})).stations[0]["M"]["min"]["value"],
    line.value.min(),
]))"""
    run = run_edited(script, ("arch.py", "dq.dx(0) - lam * dn", "dq.dx(0) - lam * dn + 500 * dw"))
    tip, moment, ordinate, worst, least = json.loads(run.stdout or pytest.fail(run.stderr))
    assert tip == pytest.approx(solve(Problem(0.01, 3, 2, "df", f_w=1, bedding=500), Exact()).traces["w"][-1])
    length = analyse(model())["default"].at("right")["s"]
    bedded = model(**base | {"bedding": [{"normal": 500 * 3e7 * 0.8 * 0.5**3 / 12 / length**4}]})
    assert moment == pytest.approx(analyse(bedded)["default"].stations[0]["M"], rel=1e-9)
    assert (ordinate, worst) == pytest.approx((moment, least), rel=1e-8)


def test_the_manuals_new_term():
    """Makes the edit of the page's diff, and runs the script that follows it."""
    page = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    diff, script = re.search(r"```diff\n(.*?)```.*?```py\n(.*?)```", page, re.DOTALL).groups()
    hunks = [hunk.splitlines() for hunk in diff.split("@@\n")]
    edits = [
        ("arch.py", *("\n".join(line[1:] for line in hunk if line[0] != other) for other in "+-"))
        for hunk in hunks
    ]
    run = run_edited(script, *edits)
    # θ″ − cθ = −1 with θ(0) = θ′(1) = 0, for c = 4
    assert float(run.stdout or pytest.fail(run.stderr)) == pytest.approx((1 - np.tanh(2) / 2) / 4, rel=1e-9)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("LagrangeVariant.legendre", "LagrangeVariant.gll_warped"),
        ('"DG", "interval", degree,', '"DG", "interval", degree + 1,'),
        ('element("P", "interval", 1,', 'element("P", "interval", 2,'),
    ],
)
def test_an_element_that_the_solver_cannot_serve_is_refused(old, new):
    run = run_edited("solve(Problem(0.01, 3, 2, 'cc', f_w=1), mesh=4)", ("ultraweak.py", old, new))
    assert re.search(r"InputError: forms/ultraweak.py: .*(broken|trial)_element", run.stderr), run.stderr


def test_buckling_and_second_order_follow_an_edited_compliance():
    """A slip of 1/20 in the row of q makes Euler's column Engesser's."""
    load = [push(5), {"type": "point", "at": 0.5, "fy": -0.01}]
    script = f"""
result = analyse(Model(**{column(load=load, buckling=1, order=2)}))["default"]
print(json.dumps([result.buckling[0]["factor"], result.at(0.5)["M"]]))"""
    run = run_edited(script, ("arch.py", "mu * epsilon**2 * dq", "(mu * epsilon**2 + 0.05) * dq"))
    factor, moment = json.loads(run.stdout or pytest.fail(run.stderr))
    assert 5 * factor == pytest.approx(1 / (np.pi**-2 + 0.05), rel=1e-8)
    sheared = analyse(Model(**column(load=load, shear=20, order=2)))["default"]
    assert moment == pytest.approx(sheared.at(0.5)["M"], rel=1e-8)


def test_what_cannot_follow_an_edit_says_so():
    script = """
for method, supports in (Exact(), "df"), (ReducedStrainFEM(), "cc"):
    try:
        solve(Problem(0.01, 3, 2, supports, f_w=1), method, mesh=8)
    except ArchError as error:
        print(error)"""
    run = run_edited(
        script,
        ("arch.py", "# k_u\n", "# k_u\n    sheet: Expr = 4\n"),
        ("arch.py", "dm.dx(0) + dq,", "dm.dx(0) + dq + arch.sheet * dtheta,"),
        ("arch.py", "arch.bedding * dw", "500 * dw"),
    )
    exact, fem = (run.stdout or pytest.fail(run.stderr)).splitlines()
    assert "Exact() solves, the arch is a mechanism" in exact and "no term for the coefficient sheet" in fem


def test_a_load_with_a_default_is_refused():
    run = run_edited("Problem", ("arch.py", "moment: Expr = 0", "moment: Expr = 1"))
    assert "Load must have the default 0" in run.stderr


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("ultraweak.py", "- flux.dx(0))", "- flux.dx(0) + 300 * w * dw)", "trace of w inside the element"),
        ("arch.py", "dm.dx(0) + dq,", "dm.dx(0) + dq + 2 * dw.dx(0),", r"flux .* must have 2 \* theta \* dw"),
        ("arch.py", "arch.bedding * dw", "arch.bedding.dx(0) * dw", "differentiates bedding"),
        ("ultraweak.py", "(forces - strains)", "(forces - strains + dw)", "no field and no load"),
    ],
)
def test_an_edit_that_cannot_be_followed_is_refused_with_its_cause(file, old, new, cause):
    run = run_edited("solve(Problem(0.05, 3, 2, 'cf', f_w=-1))", (file, old, new))
    assert re.search(f"InputError: .*{cause}", run.stderr), run.stderr


def test_functions_conditionals_and_x_are_followed():
    x = "SpatialCoordinate(domain.extract_unique_domain(v))[0]"
    term = f"conditional({x} < 0.37, 300 * cosh({x}), 20 * erf(lam) * atan(mu)) * dw"
    script = """
problem = Problem(0.05, 3, 2, "cf", f_w=-1)
print(solve(problem).traces["w"][-1], vibration(problem)[0].eigenvalue, buckling(problem)[0].eigenvalue)
try:
    solve(problem, ReducedStrainFEM(), mesh=8)
except InputError as error:
    print(error)
solve(problem, Exact())"""
    run = run_edited(
        script,
        (
            "arch.py",
            "import as_vector",
            "import SpatialCoordinate, as_vector, atan, conditional, cosh, domain, erf",
        ),
        ("arch.py", "arch.bedding * dw", f"arch.bedding * dw + {term}"),
    )
    numbers, refusal = (run.stdout or pytest.fail(run.stderr)).splitlines()
    same = Problem(
        0.05,
        3,
        2,
        "cf",
        f_w=-1,
        bedding=lambda x: np.where(x < 0.37, 300 * np.cosh(x), 20 * math.erf(2) * np.arctan(3)),
    )
    expected = solve(same).traces["w"][-1], vibration(same)[0].eigenvalue, buckling(same)[0].eigenvalue
    assert [float(number) for number in numbers.split()] == pytest.approx(expected, rel=1e-8)
    assert "terms in w differ" in refusal and "forms/ has been edited" in run.stderr


def test_a_value_that_no_form_uses_is_refused():
    script = """
from arch_fenicsx.forms import graph_norm

def refusal(analysis, name, *method):
    try:
        analysis(Problem(0.01, 0, 0, "cf", f_u=-1, extra={name: 1}), *method, mesh=2)
    except InputError as error:
        return str(error)

own = DPG(test_norm=lambda v, arch, tau: graph_norm(v, arch, tau + arch.sheet))
calls = [(solve, "sheet"), (buckling, "sheet"), (matrices, "heat"), (solve, "sheet", own), (solve, "turning")]
print(json.dumps([refusal(*call) for call in calls]))"""
    run = run_edited(
        script,
        ("arch.py", "# k_u\n", "# k_u\n    sheet: Expr = 0\n    turning: Expr = 0\n"),
        ("arch.py", "    moment: Expr = 0\n", "    moment: Expr = 0\n    heat: Expr = 0\n"),
        ("stability.py", "inertia.rotary * motion", "(inertia.rotary + arch.turning) * motion"),
    )
    static, buckled, load, *taken = json.loads(run.stdout or pytest.fail(run.stderr))
    assert static == buckled and "coefficient sheet, but no form uses it" in static
    assert "load heat, but no form uses it" in load and taken == [None, None]


def test_a_coefficient_without_a_default_is_named():
    run = run_edited(
        "solve(Problem(0.01, 0, 0, 'cf'))", ("arch.py", "    delta: Expr", "    sheet: Expr\n    delta: Expr")
    )
    assert re.search("InputError: .* sheet has no value. Declare it with a default", run.stderr), run.stderr


def test_an_added_term_says_that_it_stays_linear():
    script = f"""
from arch_fenicsx.paper.doubts import large_displacement_warnings
from arch_fenicsx.paper.posing import pose
import numpy as np

extras = [{{"sheet": 0}}, {{"sheet": 0, "wind": 1}}, {{"sheet": lambda x: np.where(x > 0.97, 1e-3, 0)}}]
problems = [Problem(0.1, 3, 1, "cf", f_w=1, bedding=5, extra=extra) for extra in extras]
found = [large_displacement_warnings(pose(problem)) for problem in problems]
model = Model(**{tables(analysis={"order": 2})})
print(json.dumps([*found, analyse(model).warnings, load_path(model, until=1).warnings]))"""
    run = run_edited(
        script,
        ("arch.py", "  # k_u\n", "\n    sheet: Expr = 4\n"),
        ("arch.py", "dm.dx(0) + dq,", "dm.dx(0) + dq + arch.sheet * dtheta,"),
        ("arch.py", "    moment: Expr = 0\n", "    moment: Expr = 0\n    wind: Expr = 0\n"),
        ("ultraweak.py", "load.f_w * dw", "(load.f_w + load.wind) * dw"),
        # Large displacements follow an edit of a compliance, so that needs no warning.
        ("arch.py", "epsilon**2 * dn", "2 * epsilon**2 * dn"),
    )
    idle, (load,), (narrow,), (of_a_model,), (of_its_path,) = json.loads(
        run.stdout or pytest.fail(run.stderr)
    )
    assert idle == []
    assert "the term of wind in q′." in load
    assert "the term of theta in m′." in narrow and "stays linear" in narrow
    assert of_a_model == of_its_path == narrow


def test_second_order_and_a_path_give_that_warning(monkeypatch):
    monkeypatch.setattr("arch_fenicsx.paper.doubts.added_term_warnings", lambda frame, loading: ["Edited."])
    problem = Problem(0.01, 0, 0, "cf", f_w=-0.1)
    with pytest.warns(UserWarning, match="Edited"):
        solve(problem, order=2)
    with pytest.warns(UserWarning, match="Edited"):
        assert load_path(problem, until=0.1).warnings == ["Edited."]
