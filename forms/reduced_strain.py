"""The reduced-strain finite element method, in mixed form so that ε and μ may be 0."""

from basix.ufl import element, mixed_element
from ufl import AbstractFiniteElement, FacetNormal, Form, Measure, inner, split
from ufl.core.expr import Expr

from .arch import Coefficients, Load


def trial_element(degree: int = 1) -> AbstractFiniteElement:
    """Continuous (u, w, θ), (n, q) of one degree less, and nodal (n, q, m), of which only the ends count."""
    displacement = element("P", "interval", degree, shape=(3,))
    stresses = element("DG", "interval", degree - 1, shape=(2,))
    end_forces = element("P", "interval", 1, shape=(3,))
    return mixed_element([displacement, stresses, end_forces])


def strains(displacement: Expr, arch: Coefficients) -> tuple[Expr, Expr, Expr]:
    """Stretch, shear and change of curvature."""
    u, w, theta = displacement
    return u.dx(0) + arch.lam * w, w.dx(0) - arch.lam * u - theta, theta.dx(0)


def bilinear_form(trial: Expr, test: Expr, arch: Coefficients, dx: Measure, ds: Measure) -> Form:
    """Virtual work. Testing with the lower degree's δn and δq is the paper's projection Π_h."""
    displacement, (n, q), end_forces = split(trial)
    virtual, (dn, dq), _ = split(test)
    stretch, shear, bend = strains(displacement, arch)
    dstretch, dshear, dbend = strains(virtual, arch)
    internal = n * dstretch + q * dshear + bend / arch.bending * dbend
    material = (stretch - arch.epsilon**2 * n) * dn + (shear - arch.mu * arch.epsilon**2 * q) * dq
    (u, w, _), (du, dw, _) = displacement, virtual
    ground = arch.tangent_bedding * u * du + arch.bedding * w * dw
    outward = FacetNormal(ds.ufl_domain())[0]
    return (internal + material + ground) * dx - outward * inner(end_forces, virtual) * ds


def linear_form(test: Expr, load: Load, dx: Measure) -> Form:
    """The work of the distributed forces."""
    (du, dw, dtheta), _, _ = split(test)
    return (load.f_u * du + load.f_w * dw + load.moment * dtheta) * dx


def bending_moment(trial: Expr, arch: Coefficients) -> Expr:
    """m, which is no unknown of this method."""
    displacement, _, _ = split(trial)
    _, _, bend = strains(displacement, arch)
    return bend / arch.bending
