"""The FEM's direct solvers, and its independence of the element's degree."""

import numpy as np
import pytest
from basix.ufl import element, mixed_element
from helpers import clamped
from petsc4py import PETSc

from arch_fenicsx import ArchError, Exact, InputError, ReducedStrainFEM, solve
from arch_fenicsx.forms import reduced_strain
from arch_fenicsx.paper.reference import direct


@pytest.mark.parametrize("package", filter(PETSc.Sys.hasExternalPackage, direct.PACKAGES))
def test_each_direct_solver_takes_a_rigid_axis_and_refuses_a_singular_system(package, monkeypatch):
    monkeypatch.setattr(direct, "PACKAGES", [package])
    beam = clamped(0, 0, 0, "cf", f_w=8)
    assert solve(beam, ReducedStrainFEM(), mesh=10).traces["w"][-1] == pytest.approx(1, rel=1e-12)
    with pytest.raises(InputError, match="singular"):
        solve(clamped(0, 0), ReducedStrainFEM(), mesh=2)


def test_a_petsc_without_one_is_named(monkeypatch):
    monkeypatch.setattr(direct, "PACKAGES", [])
    with pytest.raises(ArchError, match="UMFPACK or MUMPS"):
        solve(clamped(), ReducedStrainFEM(), mesh=4)


def test_a_quadratic_element_gains_an_order(monkeypatch):
    parts = [("P", 2, 3), ("DG", 1, 2), ("P", 1, 3)]
    quadratic = [element(family, "interval", degree, shape=(size,)) for family, degree, size in parts]
    monkeypatch.setattr(reduced_strain, "trial_element", lambda: mixed_element(quadratic))
    exact = solve(clamped(), Exact())
    coarse, fine = (solve(clamped(), ReducedStrainFEM(), mesh=count).errors(exact) for count in (32, 64))
    orders = [np.log2(coarse[name] / fine[name]) for name in coarse]
    assert orders == pytest.approx([3, 3, 3, 2, 2, 2], abs=0.1)
