"""From a scaled system to its solution: compiled forms, condensation, the trace solve, refinement."""

# The pip build of DOLFINx imports only after MPI has been loaded.
from mpi4py import MPI  # noqa: F401
