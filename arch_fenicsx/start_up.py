"""Import DOLFINx when something needs it, in a way that lets one rank do so alone.

`import dolfinx` starts PETSc on all ranks together, so a rank that ran it alone would wait for the others for
ever. A DPG solve therefore uses only UFL, FFCx and Basix, and no module imports DOLFINx at its top.
"""

import sys
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .errors import check_dolfinx, needs_fenicsx, warn

# Whether a sweep is running. Its ranks meet at its end, and see to it that all or none have started PETSc.
in_sweep = ContextVar("in_sweep", default=False)

_started_alone = False


@cache
def load_dolfinx() -> Any:
    """Return the module `dolfinx`, with `dolfinx.fem.petsc`. No other rank need take part."""
    with needs_fenicsx():
        from mpi4py import MPI

        if MPI.COMM_WORLD.size > 1 and not _petsc_is_started():
            if not in_sweep.get():
                warn(
                    f"Rank {MPI.COMM_WORLD.rank} starts PETSc for itself alone, as the script has not "
                    "imported DOLFINx. A rank that imports it later may then wait for ever. Put "
                    "`import dolfinx` at the top of the script."
                )
            start_petsc_alone()
        import dolfinx.fem.petsc

    check_dolfinx(dolfinx.__version__, dolfinx.default_scalar_type.__name__)
    return dolfinx


def start_petsc_alone() -> None:
    """Start PETSc for this rank alone, unless it is started. Objects on any communicator still work."""
    global _started_alone
    if not _petsc_is_started():
        import petsc4py
        from mpi4py import MPI

        petsc4py.init(comm=MPI.COMM_SELF)
        _started_alone = True


def petsc_started_alone() -> bool:
    """Return whether this package has started PETSc for this rank alone."""
    return _started_alone


def _petsc_is_started() -> bool:
    return "petsc4py.PETSc" in sys.modules


def prepare_binary_build() -> None:
    """Import mpi4py if DOLFINx is the build of the extra [binary], which finds MPI's library only after that.

    A script may then import DOLFINx straight after this package, as it may with any other build.
    """
    if find_spec("dolfinx_solver"):
        with suppress(ImportError):  # whatever needs the missing module will say so
            import_module("mpi4py.MPI")
