"""Large displacements, and ground that only pushes: what these add to the equations, written as loads.

With u, w, n and q kept in the undeformed tangent and normal, Reissner's rod is exactly

    a − u′ − λw = 0              b − w′ + λu = 0       bending·m − θ′ = −curvature
    −n′ − λq = f_u − p·b         −q′ + λn = f_w + p·a      −m′ − (1 + a) q + b·n = 0

where (a, b) is the change of the axis's tangent, and p is the part of f_w that is a pressure.
"""

from functools import partial
from typing import NamedTuple

from ufl import conditional, cos, max_value, sin, sqrt
from ufl.core.expr import Expr

from .arch import Coefficients, Load
from .compliance import compliance
from .joints import Bar, BarForce, Rotation, cable_tension, chord_change, pulled, rotated, tension
from .supports import End

# Beside the axial fields, a w this small is round-off.
GRAZING = 1e-14


class Setting(NamedTuple):
    pressure: Expr = 0
    # An imperfection moves the unloaded axis, whose tangent becomes (1 + stretch, slope).
    slope: Expr = 0
    stretch: Expr = 0
    # The parts of the bedding that lie on one face and only push
    outer: Expr = 0
    inner: Expr = 0


def unloaded_length(setting: Setting) -> Expr:
    return sqrt((1 + setting.stretch) ** 2 + setting.slope**2)


def in_section(fields: End, setting: Setting) -> End:
    """The fields in the axes of the rotated section, where n and q are the axial and the shear force."""
    length = unloaded_length(setting)
    unloaded = rotated(fields, Rotation((1 + setting.stretch) / length, setting.slope / length))
    return rotated(unloaded, Rotation(cos(fields.theta), sin(fields.theta)))


def tangent_change(fields: End, load: Load, arch: Coefficients, setting: Setting) -> tuple[Expr, Expr]:
    """(a, b): the unloaded tangent is stretched by e, sheared by γ and rotated by θ."""
    section, along, across = in_section(fields, setting), 1 + setting.stretch, setting.slope
    axial, shear, _ = compliance(arch)
    e, gamma = axial * section.n + load.strain, shear * section.q + load.shear
    cosine, sine = cos(fields.theta), sin(fields.theta)
    cosine_less_1 = -2 * sin(fields.theta / 2) ** 2  # exact for a small θ too
    real, imaginary = cosine_less_1 + e * cosine - gamma * sine, (1 + e) * sine + gamma * cosine
    return real * along - imaginary * across, real * across + imaginary * along


def lift_off(fields: End, load: Load, arch: Coefficients, setting: Setting) -> Load:
    """Ground that would have to pull gives its force back."""
    w = fields.w
    return Load(f_w=conditional(w < 0, setting.outer * w, 0) + conditional(w > 0, setting.inner * w, 0))


def ground_released(fields: End, load: Load, arch: Coefficients, setting: Setting) -> Expr:
    """The same, but ground that is only grazed is no help against buckling, unless it lies on both faces."""
    grazed = abs(fields.w) < GRAZING * (abs(fields.u) + abs(fields.n))
    one_face = max_value(setting.outer, setting.inner) * fields.w
    return conditional(grazed, one_face, lift_off(fields, load, arch, setting).f_w)


def reissner(fields: End, load: Load, arch: Coefficients, setting: Setting) -> Load:
    """What Reissner's equations have beyond the paper's."""
    a, b = tangent_change(fields, load, arch, setting)
    stretch, slope = setting.stretch + a, setting.slope + b
    axial, shear, bending = compliance(arch)
    return Load(
        f_u=-setting.pressure * slope,
        f_w=setting.pressure * stretch + ground_released(fields, load, arch, setting),
        strain=a - axial * fields.n - load.strain,
        shear=b - fields.theta - shear * fields.q - load.shear,
        curvature=(unloaded_length(setting) - 1) * (bending * fields.m + load.curvature),
        moment=stretch * fields.q - slope * fields.n,
    )


def linear_rod(fields: End, load: Load, arch: Coefficients) -> End:
    """Return the fields' derivatives in the linear equations that `reissner` is written to extend.

    Nothing is solved with these. A term of the forms that they lack stays linear, and gets a warning.
    """
    axial, shear, bending = compliance(arch)
    return End(
        u=axial * fields.n - arch.lam * fields.w + load.strain,
        w=shear * fields.q + arch.lam * fields.u + fields.theta + load.shear,
        theta=bending * fields.m + load.curvature,
        n=-arch.lam * fields.q + arch.tangent_bedding * fields.u - load.f_u,
        q=arch.lam * fields.n + arch.bedding * fields.w - load.f_w,
        m=-fields.q - load.moment,
    )


def elastic_strains(fields: End, arch: Coefficients, setting: Setting) -> tuple[Expr, Expr]:
    section, (axial, shear, _) = in_section(fields, setting), compliance(arch)
    return axial * section.n, shear * section.q


def resultant(fields: End) -> Expr:
    return sqrt(fields.n**2 + fields.q**2)


def wave_number(arch: Coefficients, force: Expr) -> Expr:
    """That of a column under this force, or of a beam on its bedding."""
    return sqrt(max_value(force * arch.bending, sqrt(arch.bedding * arch.bending)))


def rotating_tie(
    before_start: End,
    after_start: End,
    before_end: End,
    after_end: End,
    start: Rotation,
    end: Rotation,
    bar: Bar,
    force: BarForce = tension,
) -> list[Expr]:
    """A tie whose force follows its chord."""
    ends = (before_start, after_start, before_end, after_end)
    along, across = chord_change(ends, start, end)
    length = sqrt((bar.length + along) ** 2 + across**2)
    elongation = (2 * bar.length * along + along**2 + across**2) / (length + bar.length)
    per_length = force(bar, elongation) / length
    return pulled(ends, start, end, per_length * (bar.length + along), per_length * across)


rotating_cable = partial(rotating_tie, force=cable_tension)
turning_tie = rotating_tie  # its name in 0.2.0
