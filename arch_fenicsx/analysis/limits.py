"""Warnings: where the linear theory of slender arches is stretched, and input that has no effect."""

import math
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from ..model.loads import to_local
from ..model.structure import SIDES, Structure
from .results import Result

# At this depth over radius, a rectangle's inner stress is about 4 % above the straight-beam formula's.
DEEP = 1 / 8
STUBBY = 1 / 4
# Displacement over arc length and over rise, and rotation in radians
FAR, FAR_FOR_RISE, TURNED = 1 / 50, 1 / 10, 0.05


def announce(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


def section_warnings(structure: Structure) -> Iterator[str]:
    axis = structure.axis
    t = np.concatenate([np.linspace(0, 1, 41), structure.section.kinks, [axis.crown]])
    points = axis.at(t)
    depths = []
    for side in ("left", "right"):
        # The secant rule is left out: it stiffens the section without making it deeper.
        section = structure.section.at(t, np.zeros(len(t)), side)
        depths.append(
            np.sqrt(12 / (section.per_inertia * section.area)) if section.depth is None else section.depth
        )
    depth = np.max(depths, axis=0)
    if (ratio := (depth * points.curvature).max()) > DEEP:
        yield (
            f"The section is deep against the radius of the axis (depth / radius = {ratio:.2g}). "
            "The theory is for slender arches, and underestimates the stress on the inner face."
        )
    elif (ratio := depth.max() / axis.length) > STUBBY:
        yield (
            f"The section is deep against the length (depth / length = {ratio:.2g}). "
            "The theory is for slender members."
        )


def movement_warnings(structure: Structure) -> Iterator[str]:
    for side, support, (stiffness, angle) in zip(SIDES, structure.supports, structure.bearings, strict=True):
        held = [k > 0 for k in stiffness]
        felt = np.hypot(*np.array(to_local(support.dx, support.dy, angle)) * held[:2])
        if felt < 1e-12 * math.hypot(support.dx, support.dy):
            yield f"supports.{side}: dx and dy have no effect, since the support is free in that direction."
        if support.rotation and not held[2]:
            yield f"supports.{side}: rotation has no effect, since the support is free to turn."


def displacement_warnings(structure: Structure, results: Iterable[Result]) -> Iterator[str]:
    axis = structure.axis
    x, y, _, _ = axis.at(np.array([0.5, 1.0]))
    rise = abs(x[1] * y[0] - y[1] * x[0]) / math.hypot(x[1], y[1]) if 0 < axis.turn < math.pi else math.inf
    for result in results:
        ux, uy, rotation = (
            max(abs(end["value"]) for end in result.extremes[name].values())
            for name in ("ux", "uy", "rotation")
        )
        moved = max(ux, uy)
        if moved > FAR * axis.length:
            size = f"{100 * moved / axis.length:.3g} % of the arc length"
        elif moved > FAR_FOR_RISE * rise > 0:
            size = f"{100 * moved / rise:.3g} % of the rise"
        elif rotation > TURNED:
            size = f"a rotation of {rotation:.2g} rad"
        else:
            continue
        yield f"The displacements of '{result.name}' are not small ({size}). Linear theory may mislead."
