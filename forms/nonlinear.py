"""Large displacements, and ground that only pushes: what these add to the equations, written as loads.

With u, w, n and q kept in the undeformed tangent and normal, Reissner's rod is exactly

    a − u′ − λw = 0              b − w′ + λu = 0       bending·m − θ′ = −curvature
    −n′ − λq = f_u − p·b         −q′ + λn = f_w + p·a      −m′ − (1 + a) q + b·n = 0

where (a, b) is the change of the axis's tangent, and p is the part of f_w that is a pressure.
"""

from typing import NamedTuple

from ufl import conditional, cos, max_value, sin, sqrt
from ufl.core.expr import Expr

from .arch import Coefficients, Load
from .compliance import compliance
from .joints import Bar, Turn, chord_change, jump, pulled, tension, turned
from .stability import Inertia, Motion, inertial_load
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
    # For vibration about the deformed state: the inertia, times the ω² from which the eigenvalue counts
    mass: Expr = 0
    rotary: Expr = 0


def unloaded_length(setting: Setting) -> Expr:
    return sqrt((1 + setting.stretch) ** 2 + setting.slope**2)


def in_section(fields: End, setting: Setting) -> End:
    """The fields in the axes of the turned section, where n and q are the axial and the shear force."""
    length = unloaded_length(setting)
    unloaded = turned(fields, Turn((1 + setting.stretch) / length, setting.slope / length))
    return turned(unloaded, Turn(cos(fields.theta), sin(fields.theta)))


def tangent_change(fields: End, load: Load, arch: Coefficients, setting: Setting) -> tuple[Expr, Expr]:
    """(a, b): the unloaded tangent is stretched by e, sheared by γ and turned by θ."""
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
    inertial = inertial_load(Motion(fields.u, fields.w, fields.theta), Inertia(setting.mass, setting.rotary))
    return Load(
        f_u=inertial.f_u - setting.pressure * slope,
        f_w=inertial.f_w + setting.pressure * stretch + ground_released(fields, load, arch, setting),
        strain=a - axial * fields.n - load.strain,
        shear=b - fields.theta - shear * fields.q - load.shear,
        curvature=(unloaded_length(setting) - 1) * (bending * fields.m + load.curvature),
        moment=inertial.moment + stretch * fields.q - slope * fields.n,
    )


def turning_tie(
    before_start: End, after_start: End, before_end: End, after_end: End, start: Turn, end: Turn, bar: Bar
) -> list[Expr]:
    """A tie whose force follows its chord."""
    along, across = chord_change(after_start, after_end, start, end)
    length = sqrt((bar.length + along) ** 2 + across**2)
    elongation = (2 * bar.length * along + along**2 + across**2) / (length + bar.length)
    per_length = tension(bar, elongation) / length
    pull = per_length * (bar.length + along), per_length * across
    return pulled(
        pull, turned(jump(before_start, after_start), start), turned(jump(before_end, after_end), end)
    )
