"""Test norms. Each returns the vector whose L2 norm, element by element, is ‖v‖."""

from collections.abc import Callable

from ufl import as_vector, elem_div, elem_mult, sqrt
from ufl.core.expr import Expr

from .arch import Coefficients, adjoint
from .supports import End

Norm = Callable[[Expr, Coefficients, Expr], Expr]


def standard_norm(v: Expr, arch: Coefficients, tau: Expr) -> Expr:
    """The broken H¹ norm: ‖v‖² + ‖v′‖²."""
    return as_vector([*v, *v.dx(0)])


def graph_norm(v: Expr, arch: Coefficients, tau: Expr) -> Expr:
    """The paper's scaled graph norm: ‖A*v‖² + τ‖v‖²."""
    return as_vector([*adjoint(v, arch), *(sqrt(tau) * v)])


def natural_sizes(arch: Coefficients) -> End:
    """Divided by these, the fields have equations with bounded coefficients."""
    return End(u=arch.delta, w=1, theta=1, n=1 / arch.delta, q=1, m=1)


def balanced_norm(v: Expr, arch: Coefficients, tau: Expr) -> Expr:
    """The graph norm of the system in u/δ and δn, which stays well posed as λ → 0."""
    size = as_vector(natural_sizes(arch))
    return as_vector([*elem_mult(size, adjoint(v, arch)), *(sqrt(tau) * elem_div(v, size))])
