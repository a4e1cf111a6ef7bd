"""From a scaled system to its solution: compiled forms, condensation, the trace solve, refinement."""

import sys

# The pip build of DOLFINx imports only after MPI has been loaded.
from mpi4py import MPI  # noqa: F401

# PETSc's own handlers would report a closed pipe, or a cluster's time limit, as a crash.
# Its list of the user's options that went unused would follow the JSON on standard output.
if "petsc4py.PETSc" not in sys.modules:
    import petsc4py

    petsc4py.init(["arch-fenicsx", "-no_signal_handler", "-options_left", "0"])
