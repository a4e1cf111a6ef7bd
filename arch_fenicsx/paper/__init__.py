"""The researcher's door: the paper's scaled problem, posed as a frame of one member."""

from ..dpg.start_up import import_dolfinx

# Before any module of this folder imports it in the ordinary way
import_dolfinx()
