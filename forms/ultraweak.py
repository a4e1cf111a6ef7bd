"""The ultraweak formulation b(u, v) = L(v) and its spaces."""

from basix import LagrangeVariant
from basix.ufl import element, mixed_element
from ufl import AbstractFiniteElement, Form, Measure, inner, split
from ufl.core.expr import Expr

from .arch import Coefficients, Load, adjoint
from .supports import End


def broken_element(degree: int, count: int = len(End._fields)) -> AbstractFiniteElement:
    """A discontinuous polynomial for each field: the test space, or the fields.

    Legendre polynomials keep the Gram matrix well scaled, and a lower degree is a leading block.
    """
    return element("DG", "interval", degree, lagrange_variant=LagrangeVariant.legendre, shape=(count,))


def trial_element(degree: int, count: int = len(End._fields)) -> AbstractFiniteElement:
    """The fields and their traces. Continuous P1 has exactly the nodal unknowns."""
    return mixed_element([broken_element(degree, count), element("P", "interval", 1, shape=(count,))])


def bilinear_form(trial: Expr, v: Expr, arch: Coefficients, dx: Measure) -> Form:
    """b(u, v). The integral of (ẑ δz)′ over a cell is the paper's trace term ⟨ẑ, δz⟩."""
    fields, traces = split(trial)
    u, w, theta, n, q, m = traces
    du, dw, dtheta, dn, dq, dm = v
    flux = u * dn + w * dq + theta * dm + n * du + q * dw + m * dtheta
    return (inner(fields, adjoint(v, arch)) - flux.dx(0)) * dx


def linear_form(v: Expr, load: Load, dx: Measure) -> Form:
    """L(v). A point load is not here: it is a known jump of n̂, q̂ or m̂."""
    du, dw, dtheta, dn, dq, dm = v
    forces = load.f_u * du + load.f_w * dw + load.moment * dtheta
    strains = load.strain * dn + load.shear * dq + load.curvature * dm
    return (forces - strains) * dx
