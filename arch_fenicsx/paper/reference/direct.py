"""Solve the FEM's square system with PETSc: LU with pivoting, and iterative refinement."""

from typing import TYPE_CHECKING

import numpy as np

from ...errors import ArchError, InstallError
from ...numerics.piecewise import Array

if TYPE_CHECKING:
    from petsc4py import PETSc

# PETSc's own LU does not pivot, and the mixed system has zeros on its diagonal. These do, the faster first.
PACKAGES = ("umfpack", "mumps")
# Iterative refinement makes up for the pivots of a mixed system.
REFINEMENT_STEPS = 4
# A singular system keeps taking larger steps than this share of its solution.
SINGULAR_STEP = 1e-4

# MUMPS orders by minimum degree, and leaves so many per cent more room for the pivots that it delays.
_MUMPS_CONTROLS = {7: 0, 14: 100}


def solve_directly(matrix: "PETSc.Mat", right: Array) -> Array | None:
    """Return the solution, or None if the matrix is singular to round-off."""
    from petsc4py import PETSc

    solver = PETSc.KSP().create(matrix.comm)
    try:
        if not _factor(solver, matrix):
            return None
        # A singular system may still meet the true load, but it cannot meet a random one.
        probe = np.random.default_rng(0).uniform(1, 2, len(right))
        _, last_step = _refined(solver, matrix, probe)
        if not last_step < SINGULAR_STEP:
            return None
        solution, _ = _refined(solver, matrix, right)
        return solution
    except PETSc.Error as error:
        raise ArchError(
            f"PETSc could not solve the {len(right):,} equations of ReducedStrainFEM(). If memory ran out, "
            f"use fewer elements. It said: {str(error).splitlines()[-1]}"
        ) from error
    finally:
        solver.destroy()


def _factor(solver: "PETSc.KSP", matrix: "PETSc.Mat") -> bool:
    """Make the solver a direct one for this matrix. Return False if it meets a pivot of 0."""
    from petsc4py import PETSc

    package = next(filter(PETSc.Sys.hasExternalPackage, PACKAGES), None)
    if package is None:
        raise InstallError("ReducedStrainFEM() needs a PETSc with UMFPACK or MUMPS. This one has neither.")
    # With a prefix, the options of the user's own solvers do not reach this one.
    solver.setOptionsPrefix("arch_fenicsx_")
    solver.setOperators(matrix)
    solver.setType(PETSc.KSP.Type.PREONLY)
    factors = solver.getPC()
    factors.setType(PETSc.PC.Type.LU)
    factors.setFactorSolverType(package)
    if package == "mumps":
        factors.setFactorSetUpSolverType()
        for control, value in _MUMPS_CONTROLS.items():
            factors.getFactorMatrix().setMumpsIcntl(control, value)
    solver.setUp()
    if factors.getFailedReason() == PETSc.PC.FailedReason.FACTOR_OUTMEMORY:
        raise MemoryError
    return not factors.getFailedReason()


def _refined(solver: "PETSc.KSP", matrix: "PETSc.Mat", right: Array) -> tuple[Array, float]:
    """Return the solution after iterative refinement, and the relative size of the last step."""
    solution, residual = matrix.createVecs()
    step = solution.duplicate()
    solution.zeroEntries()
    with np.errstate(all="ignore"):
        for _ in range(REFINEMENT_STEPS):
            matrix.mult(solution, residual)
            residual.array = right - residual.array_r
            solver.solve(residual, step)
            solution.axpy(1, step)
        last_step = np.abs(step.array_r).max() / np.abs(solution.array_r).max()
    return solution.array_r.copy(), float(last_step)
