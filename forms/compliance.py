"""The section's compliances, read off A*, so that an edit there holds for the other forms too."""

from typing import NamedTuple

from basix.ufl import element
from ufl import Coefficient, FunctionSpace, Mesh, as_vector, replace
from ufl.core.expr import Expr
from ufl.domain import extract_domains

from .arch import Coefficients, adjoint
from .supports import End


class Compliance(NamedTuple):
    """The strain that a unit force makes."""

    axial: Expr  # ε² in the paper
    shear: Expr  # με²
    bending: Expr


def compliance(arch: Coefficients) -> Compliance:
    """The factors of δn, δq and δm in the rows of n, q and m."""
    domains = extract_domains(as_vector(arch[:])) or [Mesh(element("P", "interval", 1, shape=(1,)))]
    v = Coefficient(FunctionSpace(domains[0], element("DG", "interval", 0, shape=(len(End._fields),))))

    def factor(field: str) -> Expr:
        row = getattr(End(*adjoint(v, arch)), field)
        return replace(row, {v: as_vector([int(name == field) for name in End._fields])})

    return Compliance(factor("n"), factor("q"), factor("m"))
