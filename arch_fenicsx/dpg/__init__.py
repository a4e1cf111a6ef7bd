"""The DPG method for any theory on any frame: compile, condense, solve the traces, refine."""

from .start_up import import_dolfinx

# Before any module of this folder imports it in the ordinary way
import_dolfinx()
