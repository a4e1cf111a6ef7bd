"""PETSc's direct solvers, on this rank alone, and deaf to the options that a user has given PETSc."""

from typing import TypeVar

import numpy as np
from dolfinx import fem
from petsc4py import PETSc

from ..errors import InstallError
from ..piecewise import Array

T = TypeVar("T", bound=PETSc.Object)

OPTIONS_PREFIX = "arch_fenicsx_private_"


def private(item: T) -> T:
    """Create a PETSc or SLEPc object on this rank, as in `private(SLEPc.EPS())`. Make every one this way.

    PETSc reads PETSC_OPTIONS and petscrc files even without `setFromOptions`, as when MUMPS factors. It
    looks under the object's prefix, which the objects inside it inherit, and no user's option has this one.
    """
    item.create(comm=PETSc.COMM_SELF)
    item.setOptionsPrefix(OPTIONS_PREFIX)
    return item


def assemble_matrix(form: fem.Form) -> PETSc.Mat:
    """The matrix of a form on unblocked spaces. That of `dolfinx.fem.petsc` would obey -mat_type."""
    rows = fem.assemble_matrix(form)
    matrix = private(PETSc.Mat())
    matrix.setSizes([rows.index_map(axis).size_local for axis in (0, 1)])
    matrix.setType("seqaij")
    matrix.setPreallocationCSR(
        (rows.indptr.astype(PETSc.IntType), rows.indices.astype(PETSc.IntType), rows.data)
    )
    return matrix


def _pivoting_package() -> str:
    """PETSc's own LU does not pivot."""
    for package in ("mumps", "superlu_dist"):
        if PETSc.Sys.hasExternalPackage(package):
            return package
    raise InstallError("This PETSc has neither MUMPS nor SuperLU_DIST, and the FEM needs one of them.")


class LinearSolver:
    """Owns a sparse matrix and its factors until it is closed."""

    def __init__(self, matrix: PETSc.Mat) -> None:
        self.matrix = matrix
        self._ksp = private(PETSc.KSP())
        self._ksp.setOperators(matrix)
        self._ksp.setType("preonly")
        pc = self._ksp.getPC()
        pc.setType("lu")
        pc.setFactorSolverType(_pivoting_package())
        pc.destroy()
        self._unknown, self._right = matrix.createVecs()

    def solve(self, right: Array) -> Array:
        """The solution for each row of `right`. Not finite if the factorisation broke down."""
        result = np.empty_like(right)
        for row, unknown in zip(right, result, strict=True):
            self._right.array_w[:] = row
            self._ksp.solve(self._right, self._unknown)
            unknown[:] = self._unknown.array_r
        return result

    def residual(self, right: Array, unknown: Array) -> Array:
        self._unknown.array_w[:] = unknown
        self.matrix.mult(self._unknown, self._right)
        return right - self._right.array_r

    def close(self) -> None:
        for item in (self._ksp, self.matrix, self._unknown, self._right):
            item.destroy()
