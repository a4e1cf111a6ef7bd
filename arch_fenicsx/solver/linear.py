"""PETSc's direct solvers, on this rank alone."""

import numpy as np
from petsc4py import PETSc

from ..piecewise import Array


class LinearSolver:
    """Owns a sparse matrix and its factors until it is closed."""

    def __init__(self, matrix: PETSc.Mat, triangular: bool = False) -> None:
        self.matrix = matrix
        self._ksp = PETSc.KSP().create(PETSc.COMM_SELF)
        self._ksp.setOperators(matrix)
        self._ksp.setType("preonly")
        pc = self._ksp.getPC()
        pc.setType("lu")
        if triangular:
            pc.setFactorOrdering("natural")
        else:  # PETSc's own LU does not pivot
            pc.setFactorSolverType("mumps" if PETSc.Sys.hasExternalPackage("mumps") else "superlu_dist")
        pc.destroy()
        self._unknown, self._right = matrix.createVecs()

    @classmethod
    def triangular(cls, starts: Array, columns: Array, values: Array) -> "LinearSolver":
        """A solver for a triangular matrix in compressed rows."""
        csr = starts.astype(PETSc.IntType), columns.astype(PETSc.IntType), values
        return cls(
            PETSc.Mat().createAIJWithArrays(len(starts) - 1, csr, comm=PETSc.COMM_SELF), triangular=True
        )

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
