"""Have DOLFINx load without starting PETSc, whoever imports it first.

PETSc starts collectively, so a rank that started it alone would wait for the others for ever. This package
does not use it, but `import dolfinx` runs `from petsc4py import PETSc`, and that starts it. The user's own
import must not start it either: ranks that have solved something already would skip that import.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType


class DolfinxFinder:
    """For the front of `sys.meta_path`. It finds what the other finders would, and changes its loader."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "dolfinx":
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if spec := finder.find_spec(name, path, target):
                if isinstance(spec.loader, SourceFileLoader):
                    spec.loader = _Loader(name, spec.loader.path)
                return spec
        return None


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        import_module("mpi4py.MPI")  # the pip build of DOLFINx imports only after it
        with _petsc_unstarted():
            super().exec_module(module)


@contextmanager
def _petsc_unstarted() -> Iterator[None]:
    """Inside, `petsc4py.PETSc` is the bare extension module, which starts nothing.

    Afterwards it counts as not yet imported. So the user's own import, or `petsc4py.init`, starts PETSc as
    usual, and gets the same module.
    """
    if "petsc4py.PETSc" in sys.modules or find_spec("petsc4py") is None:
        yield
        return
    import petsc4py.lib

    petsc4py.lib.ImportPETSc()
    try:
        yield
    finally:
        del sys.modules["petsc4py.PETSc"], petsc4py.PETSc
