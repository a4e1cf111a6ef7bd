"""The FEM's direct solvers."""

import pytest
from helpers import clamped
from petsc4py import PETSc

from arch_fenicsx import ArchError, InputError, ReducedStrainFEM, solve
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
