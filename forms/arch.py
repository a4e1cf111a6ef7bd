"""The scaled arch equations, (1) in the paper, on 0 < x < 1:

    ε²n − u′ − λw = −strain      με²q − w′ + λu + θ = 0      bending·m − θ′ = −curvature
       −n′ − λq = f_u                −q′ + λn = f_w                 −m′ − q = 0

The paper has bending = 1 and no imposed strain or curvature.
"""

from typing import NamedTuple

from ufl import as_vector
from ufl.core.expr import Expr


class Coefficients(NamedTuple):
    """The arch as UFL expressions. All but `delta` may vary along the axis."""

    epsilon: Expr  # slenderness
    mu: Expr  # axial over shear stiffness
    lam: Expr  # curvature
    bending: Expr  # bending compliance, relative to the section that sets the scale
    delta: Expr  # min(1, √(ε² + λ²)) of typical values, or 1 where both are 0


class Load(NamedTuple):
    """The right-hand side: forces per length, and what temperature imposes."""

    f_u: Expr
    f_w: Expr
    strain: Expr
    curvature: Expr


def adjoint(v: Expr, arch: Coefficients) -> Expr:
    """A*v: what multiplies u, w, θ, n, q and m after integration by parts."""
    du, dw, dtheta, dn, dq, dm = v
    epsilon, mu, lam = arch.epsilon, arch.mu, arch.lam
    return as_vector(
        [
            dn.dx(0) + lam * dq,
            dq.dx(0) - lam * dn,
            dm.dx(0) + dq,
            epsilon**2 * dn + du.dx(0) + lam * dw,
            mu * epsilon**2 * dq + dw.dx(0) - lam * du - dtheta,
            arch.bending * dm + dtheta.dx(0),
        ]
    )
