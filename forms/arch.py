"""The scaled arch equations, (1) in the paper, on 0 < x < 1:

    ε²n − u′ − λw = −strain      με²q − w′ + λu + θ = −shear      bending·m − θ′ = −curvature
    −n′ − λq + k_u·u = f_u           −q′ + λn + k·w = f_w                 −m′ − q = moment

The paper has bending = 1, no bedding k or k_u, and the loads f_u and f_w alone.

This file is the one place that declares a coefficient or a load. A new one needs a default: 0 for a load.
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
    bedding: Expr = 0  # k, the ground's stiffness along the normal
    tangent_bedding: Expr = 0  # k_u


class Load(NamedTuple):
    """The right-hand sides: forces and a moment per length, and imposed strains."""

    f_u: Expr = 0
    f_w: Expr = 0
    strain: Expr = 0
    curvature: Expr = 0
    shear: Expr = 0
    moment: Expr = 0


def adjoint(v: Expr, arch: Coefficients) -> Expr:
    """A*v: what multiplies u, w, θ, n, q and m after integration by parts."""
    du, dw, dtheta, dn, dq, dm = v
    epsilon, mu, lam = arch.epsilon, arch.mu, arch.lam
    return as_vector(
        [
            dn.dx(0) + lam * dq + arch.tangent_bedding * du,
            dq.dx(0) - lam * dn + arch.bedding * dw,
            dm.dx(0) + dq,
            epsilon**2 * dn + du.dx(0) + lam * dw,
            mu * epsilon**2 * dq + dw.dx(0) - lam * du - dtheta,
            arch.bending * dm + dtheta.dx(0),
        ]
    )
