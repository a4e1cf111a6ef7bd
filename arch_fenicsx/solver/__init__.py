"""From a scaled system to its solution: compiled forms, condensation, the trace solve, refinement."""

from .start_up import import_dolfinx

# Before any module of this folder imports it in the ordinary way
import_dolfinx()
