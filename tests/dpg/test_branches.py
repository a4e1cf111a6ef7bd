"""The branch of a choice that is not taken may have no value. One that is taken must have."""

from pathlib import Path

import numpy as np
import pytest
import ufl
from dolfinx import fem, mesh
from helpers import clamped, package_with_own_forms, python
from mpi4py import MPI

from arch_fenicsx import InputError, Problem, solve
from arch_fenicsx.dpg.reading.branches import differentiated_by_branch
from arch_fenicsx.dpg.reading.functions import evaluate
from arch_fenicsx.dpg.reading.pointwise import DOMAIN, affine

POINTS = np.array([0.0, 4.0])


@pytest.mark.parametrize("k", [0, 0.0, np.float64(0), np.array([0.0, 4.0])], ids=repr)
@pytest.mark.parametrize(
    ("branch", "at_4"),
    [(lambda k: 1 / k, 0.25), (lambda k: k**-2, 1 / 16), (lambda k: (k - 3) ** 0.5, 1), (ufl.ln, np.log(4))],
)
def test_a_branch_has_no_value(branch, at_4, k):
    found = evaluate(lambda k: ufl.conditional(k > 0, branch(k), 7), POINTS, k)[0]
    assert found == pytest.approx(np.where(k + 0 * POINTS > 0, at_4, 7))


@pytest.mark.parametrize("k", [0.0, POINTS], ids=repr)
@pytest.mark.parametrize("term", [lambda k: 1 / k, lambda k: ufl.conditional(k < 1, 1 / k, 1)])
def test_a_real_division_by_zero_is_refused(term, k):
    with pytest.raises(InputError, match="divides by zero"):
        evaluate(term, POINTS, k)


def test_nor_does_such_a_branch_reach_a_derivative():
    (x,) = ufl.SpatialCoordinate(DOMAIN)
    choices = [ufl.conditional(x > 1, ufl.sqrt(x), x), ufl.max_value(ufl.sqrt(x), 1), ufl.min_value(1 / x, 1)]
    slopes = affine([choice.dx(0) for choice in choices], [])({"x": POINTS}, POINTS.shape)[..., 0]
    assert slopes == pytest.approx(np.array([[1, 0, 0], [1 / 4, 1 / 4, -1 / 16]]))


def test_a_spring_whose_stiffness_is_a_constant_of_0():
    k = fem.Constant(mesh.create_unit_interval(MPI.COMM_SELF, 1), 0.0)

    def beam(flexibility):
        supports = (lambda end: [end.u, end.w, end.theta - flexibility * end.m], "f")
        return solve(Problem(0.1, 0, 0, supports, f_w=8)).traces["w"][-1]

    assert beam(ufl.conditional(k > 0, 1 / k, 0)) == pytest.approx(1)
    with pytest.raises(InputError, match="supports"):
        beam(1 / k)


def test_in_an_edited_form():
    package_with_own_forms()
    file = Path("arch_fenicsx/forms/arch.py")
    row = "dq.dx(0) - lam * dn"
    term = "conditional(arch.tangent_bedding > 0, 1 / arch.tangent_bedding, 500) * dw"
    text = file.read_text(encoding="utf-8").replace(row, f"{row} + {term}")
    file.write_text(f"{text}\nfrom ufl import conditional\n", encoding="utf-8")
    script = "import arch_fenicsx as af; print(af.solve(af.Problem(0.01, 3, 3, 'cf', f_w=1)).traces['w'][-1])"
    run = python("-W", "error::RuntimeWarning", "-c", script)
    assert run.returncode == 0, run.stderr
    bedded = solve(clamped(supports="cf", f_w=1, bedding=500))
    assert float(run.stdout) == pytest.approx(bedded.traces["w"][-1])


def test_nor_a_compiled_derivative():
    line = mesh.create_unit_interval(MPI.COMM_SELF, 1)
    w = fem.Function(fem.functionspace(line, ("DG", 0)))
    # At w = 0 the slope of the root is infinite, and that of the branch taken is 3.
    slope = ufl.derivative(ufl.max_value(ufl.sqrt(w), 1 + 3 * w) * ufl.dx, w)
    assert fem.assemble_vector(fem.form(differentiated_by_branch(slope))).array == pytest.approx([3])
