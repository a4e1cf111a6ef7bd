"""The scaled equations out of the plane, in the same ultraweak form as those in it:

    c_s Q − v′ − χ = −shear         c_b M − χ′ + λφ = −curvature
    p − φ′ − λχ = −twist            B / Γ − p′ − g p = 0
    −Q′ = f_v                       −T′ − λM = f_φ
    −M′ + λT + Q = moment           −B′ + g B + p / c_t − T = bimoment

The flanges, a distance h apart, bend by (h φ)″. That gives the terms in the taper g = 2 h′ / h.

The section is doubly symmetric. If it does not warp, c_t T takes the place of p in the third equation, and
p and B are left with equations of their own, whose solution is 0. So members of both kinds share a frame.
"""

from typing import NamedTuple

from ufl import Form, Measure, as_vector, dot, elem_div, elem_mult, inner, split, sqrt
from ufl.core.expr import Expr


class LateralFields(NamedTuple):
    v: Expr  # the displacement along z
    phi: Expr  # the twist about the tangent
    chi: Expr  # the rotation about the normal
    p: Expr  # the warping
    Q: Expr  # the force along z
    T: Expr  # the torque
    M: Expr  # the moment about the normal
    B: Expr  # the bimoment


class LateralCoefficients(NamedTuple):
    lam: Expr  # curvature
    shear: Expr  # the compliances c_s,
    torsion: Expr  # c_t
    bending: Expr  # and c_b
    polar: Expr  # the square of the polar radius of gyration
    warps: Expr = 0  # 1 if the section does
    warping: Expr = 1  # 1 / Γ
    # Continuous braces, whose energy is ½ (k_vv v² + 2 k_vφ v φ + k_φφ φ²)
    k_vv: Expr = 0
    k_vphi: Expr = 0
    k_phiphi: Expr = 0
    taper: Expr = 0  # g


class LateralLoad(NamedTuple):
    """Forces and moments per length, and imposed strains."""

    f_v: Expr = 0
    f_phi: Expr = 0
    moment: Expr = 0
    bimoment: Expr = 0
    shear: Expr = 0
    twist: Expr = 0
    curvature: Expr = 0


def free_torsion(arch: LateralCoefficients) -> Expr:
    """The compliance with which T alone twists the section: 0 if that warps."""
    return (1 - arch.warps) * arch.torsion


def _stiffness_of_p(arch: LateralCoefficients) -> Expr:
    return arch.warps / arch.torsion + (1 - arch.warps)


def adjoint(test: Expr, arch: LateralCoefficients) -> Expr:
    """What multiplies each field after integration by parts."""
    d, lam = LateralFields(*test), arch.lam
    return as_vector(
        [
            d.Q.dx(0) + arch.k_vv * d.v + arch.k_vphi * d.phi,
            d.T.dx(0) + lam * d.M + arch.k_vphi * d.v + arch.k_phiphi * d.phi,
            d.M.dx(0) - lam * d.T - d.Q,
            d.B.dx(0) + arch.warps * d.T + _stiffness_of_p(arch) * d.p - arch.taper * d.B,
            d.v.dx(0) + d.chi + arch.shear * d.Q,
            d.phi.dx(0) + lam * d.chi - arch.warps * d.p + free_torsion(arch) * d.T,
            d.chi.dx(0) - lam * d.phi + arch.bending * d.M,
            d.p.dx(0) + arch.warping * d.B + arch.taper * d.p,
        ]
    )


def bilinear_form(trial: Expr, test: Expr, arch: LateralCoefficients, dx: Measure) -> Form:
    """In the trace term, each motion meets the test function of its force, and each force that of its
    motion."""
    fields, traces = split(trial)
    d = LateralFields(*test)
    flux = dot(traces, as_vector([d.Q, d.T, d.M, d.B, d.v, d.phi, d.chi, d.p]))
    return (inner(fields, adjoint(test, arch)) - flux.dx(0)) * dx


def linear_form(test: Expr, load: LateralLoad, dx: Measure) -> Form:
    d = LateralFields(*test)
    forces = load.f_v * d.v + load.f_phi * d.phi + load.moment * d.chi + load.bimoment * d.p
    strains = load.shear * d.Q + load.twist * d.T + load.curvature * d.M
    return (forces - strains) * dx


def natural_sizes(arch: LateralCoefficients) -> LateralFields:
    """In a boundary layer of warping, p and B are in the ratio of these."""
    warping = sqrt(sqrt(arch.warping / _stiffness_of_p(arch)))
    return LateralFields(v=1, phi=1, chi=1, p=warping, Q=1, T=1, M=1, B=1 / warping)


def balanced_norm(test: Expr, arch: LateralCoefficients, tau: Expr) -> Expr:
    """The graph norm of the system in the fields over their natural sizes."""
    size = as_vector(natural_sizes(arch))
    return as_vector([*elem_mult(size, adjoint(test, arch)), *(sqrt(tau) * elem_div(test, size))])
