"""Import DOLFINx without starting PETSc.

PETSc starts collectively, so a rank that started it alone would wait for the others for ever. This package
does not use it, but `import dolfinx` runs `from petsc4py import PETSc`, and that starts it.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec


def import_dolfinx() -> None:
    import_module("mpi4py.MPI")  # the pip build of DOLFINx imports only after it
    with _petsc_unstarted():
        import_module("dolfinx")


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
