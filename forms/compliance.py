"""The section's compliances, read off A*, so that an edit there holds for the other forms too."""

from typing import NamedTuple

from basix.ufl import element
from ufl import Constant, Mesh, as_vector, replace
from ufl.core.expr import Expr

from .arch import Coefficients, adjoint
from .supports import End


class Compliance(NamedTuple):
    """The strain that a unit force makes."""

    axial: Expr  # ε² in the paper
    shear: Expr  # με²
    bending: Expr


def compliance(arch: Coefficients) -> Compliance:
    """The factors of δn, δq and δm in the rows of n, q and m."""
    domain = Mesh(element("P", "interval", 1, shape=(1,)))
    v = End(*(Constant(domain) for _ in End._fields))
    rows = End(*adjoint(as_vector(v), arch))

    def factor(row: Expr, test: Expr) -> Expr:
        return replace(row, {part: int(part is test) for part in v})

    return Compliance(factor(rows.n, v.n), factor(rows.q, v.q), factor(rows.m, v.m))
