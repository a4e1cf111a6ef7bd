"""Lateral-torsional buckling and vibration. As in the plane, both are written as loads."""

from math import pi
from typing import NamedTuple

from ufl import diff, max_value, sqrt, variable
from ufl.core.expr import Expr

from .equations import LateralCoefficients, LateralFields, LateralLoad, free_torsion


class PlaneForces(NamedTuple):
    """What the arch carries in its plane, in the paper's signs."""

    n: Expr = 0
    q: Expr = 0
    m: Expr = 0
    raised: Expr = 0  # h f_w: the outward load, times its outward distance from the axis


class Sway(NamedTuple):
    """What the second-order energy depends on."""

    phi: Expr
    chi: Expr
    slope: Expr  # v′
    twisting: Expr  # φ′ + λχ
    bending: Expr  # χ′ − λφ


def energy(sway: Sway, arch: LateralCoefficients, forces: PlaneForces) -> Expr:
    """Per length. The moment's terms are semi-tangential, so a corner needs no more."""
    phi, chi, slope, twisting, bending = sway
    return (
        forces.n * (slope**2 + arch.polar * twisting**2) / 2
        + forces.q * phi * (slope + chi / 2)
        + forces.m * (chi * twisting - phi * bending) / 2
        + forces.raised * phi**2 / 2
    )


def geometric_load(sway: Sway, arch: LateralCoefficients, forces: PlaneForces) -> LateralLoad:
    """From the energy's partial derivatives g. Q, T and M then hold those by the strains too."""
    sway = Sway(*map(variable, sway))
    g = Sway(*(diff(energy(sway, arch, forces), part) for part in sway))
    return LateralLoad(
        f_phi=-g.phi,
        moment=g.slope - g.chi,
        bimoment=-arch.warps * g.twisting,
        shear=-arch.shear * g.slope,
        twist=-free_torsion(arch) * g.twisting,
        curvature=-arch.bending * g.bending,
    )


def sway_of(fields: LateralFields, load: LateralLoad, arch: LateralCoefficients, forces: PlaneForces) -> Sway:
    """From the first three equations, when the `geometric_load` acts besides this load.

    Without n, the strains that it imposes depend on the rotations alone. With n, each also depends on itself.
    """
    elastic = Sway(
        fields.phi,
        fields.chi,
        slope=arch.shear * fields.Q - fields.chi + load.shear,
        twisting=arch.warps * fields.p + free_torsion(arch) * fields.T + load.twist,
        bending=arch.bending * fields.M + load.curvature,
    )
    of_rotations = geometric_load(elastic, arch, forces._replace(n=0))
    return elastic._replace(
        slope=(elastic.slope + of_rotations.shear) / (1 + arch.shear * forces.n),
        twisting=(elastic.twisting + of_rotations.twist) / (1 + free_torsion(arch) * arch.polar * forces.n),
        bending=elastic.bending + of_rotations.curvature,
    )


def in_section(fields: LateralFields, forces: PlaneForces) -> LateralFields:
    """T and M about the turned section's own axes. The equations have them turned half as far."""
    return fields._replace(T=fields.T - forces.m * fields.chi / 2, M=fields.M + forces.m * fields.phi / 2)


def buckling_waves(arch: LateralCoefficients, forces: PlaneForces) -> Expr:
    """A moment's own wave number is m √(c_b c_t). Its square is taken as if there were two half waves."""
    return (
        2 * pi * sqrt((forces.m**2 + forces.q**2 / 40) * arch.bending * arch.torsion)
        - forces.n * arch.bending
    )


def share_of_stiffness(arch: LateralCoefficients, forces: PlaneForces) -> Expr:
    """Against shear, or against torsion if the section does not warp."""
    return -forces.n * max_value(arch.shear, free_torsion(arch) * arch.polar)


class Swing(NamedTuple):
    v: Expr
    phi: Expr
    chi: Expr


class LateralInertia(NamedTuple):
    mass: Expr = 0
    raised: Expr = 0  # the mass times its outward distance from the axis
    polar: Expr = 0  # about the tangent
    rotary: Expr = 0  # about the normal


def inertial_load(swing: Swing, arch: LateralCoefficients, inertia: LateralInertia) -> LateralLoad:
    """For ω² = 1."""
    return LateralLoad(
        f_v=inertia.mass * swing.v + inertia.raised * swing.phi,
        f_phi=inertia.raised * swing.v + inertia.polar * swing.phi,
        moment=inertia.rotary * swing.chi,
    )


def swing_of(
    fields: LateralFields, load: LateralLoad, arch: LateralCoefficients, inertia: LateralInertia
) -> Swing:
    return Swing(fields.v, fields.phi, fields.chi)


def vibration_waves(arch: LateralCoefficients, inertia: LateralInertia) -> Expr:
    return sqrt(inertia.mass * arch.bending)
