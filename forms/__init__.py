"""The finite element methods in UFL, in the symbols and the order of Heuer and Niemi's paper.

Every six-vector is ordered (u, w, θ, n, q, m).
"""

from .arch import Coefficients, adjoint
from .norms import balanced_norm, graph_norm, standard_norm
from .supports import End, axially_fixed, clamped, free, pinned, rotational_restraint, sliding

__all__ = [
    "Coefficients",
    "End",
    "adjoint",
    "axially_fixed",
    "balanced_norm",
    "clamped",
    "free",
    "graph_norm",
    "pinned",
    "rotational_restraint",
    "sliding",
    "standard_norm",
]
