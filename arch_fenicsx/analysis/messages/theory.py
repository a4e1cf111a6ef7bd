"""Messages on where the linear theory of slender members is stretched, and on accuracy."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...dpg.frame import Frame
from ...dpg.loading import Loading
from ...model.structure import Structure
from ...numerics.piecewise import Array
from ...results.messages import Code, Message, note, warning
from ...results.records import CaseRecord
from ...studies.nonlinear.added_terms import added_term_warnings
from ..response import Response
from ..summary import largest_in_plane


class Slender(NamedTuple):
    """The greatest depth of a slender member."""

    # At this depth, a rectangle's inner stress is about 4 % above that of the straight beam's formula.
    over_radius: float = 1 / 8
    over_length: float = 1 / 4
    # The section is looked at in so many even places, and wherever it or the axis changes.
    places: int = 41


class Small(NamedTuple):
    """The greatest displacement that counts as small."""

    over_length: float = 1 / 50
    over_rise: float = 1 / 10
    rotation: float = 0.05  # in radians
    # An arch's rise is about an eighth of its turn times its length. Below this share, it is no measure.
    least_rise: float = 1 / 50


SLENDER = Slender()
SMALL = Small()

INFLUENCE_IS_LINEAR = note(
    Code.INFLUENCE_IS_LINEAR, "Influence lines are linear: order = 2 does not apply to them."
)


def deep_section(structure: Structure) -> Iterator[Message]:
    axis = structure.axis
    even = np.linspace(0, 1, SLENDER.places)
    t = np.concatenate([even, structure.section.kinks, axis.kinks, axis.stages(), [axis.crown]])
    depth = _depth(structure, t)
    curvature = np.maximum(np.abs(axis.at(t).curvature), np.abs(axis.at(t, "left").curvature))
    over_radius = (depth * curvature).max()
    over_length = depth.max() / axis.length
    is_noise = axis.surveyed and axis.surveyed.curve.is_noisy  # which has a warning of its own
    if over_radius > SLENDER.over_radius and not is_noise:
        text = (
            f"The section is deep against the radius of the axis (depth / radius = {over_radius:.2g}). "
            "The theory is for slender arches, and underestimates the stress on the inner face."
        )
        yield warning(Code.DEEP_SECTION, text, structure.arch.id)
    elif over_length > SLENDER.over_length:
        text = (
            f"The section is deep against the length (depth / length = {over_length:.2g}). "
            "The theory is for slender members."
        )
        yield warning(Code.DEEP_SECTION, text, structure.arch.id)


def _depth(structure: Structure, t: Array) -> Array:
    """Return the greater depth of the two sides of each t. A section without one counts as a rectangle."""
    depths = []
    for side in ("left", "right"):
        # The secant rule is left out: it stiffens the section without making it deeper.
        section = structure.section.at(t, np.zeros(len(t)), side)
        if section.depth is None:
            depths.append(np.sqrt(12 / (section.per_inertia * section.area)))
        else:
            depths.append(section.depth)
    return np.asarray(np.max(depths, axis=0))


def large_displacements(structure: Structure, records: Iterable[CaseRecord]) -> Iterator[Message]:
    """Warn of each first-order result that moves far in the plane."""
    rise = _rise(structure)
    for record in records:
        displacement = largest_in_plane(record, "ux", "uy")
        size = _in_words_if_large(structure, displacement, rise, largest_in_plane(record, "rotation"))
        if size:
            text = f"The displacements of '{record.name}' are not small ({size}). Linear theory may mislead."
            yield warning(Code.LARGE_DISPLACEMENTS, text, record.name)


def large_lateral_displacements(
    structure: Structure, label: str, responses: Iterable[Response]
) -> Iterator[Message]:
    """Warn if one case moves far out of the plane, in any of its responses."""
    displacement, twist = np.max([_largest(response, "uz", "twist") for response in responses], axis=0)
    size = _in_words_if_large(structure, displacement, math.inf, twist, "twist")
    if size:
        text = (
            f"The lateral displacements of '{label}' are not small ({size}). The theory out of the plane is "
            "linear, at either order, and may mislead."
        )
        yield warning(Code.LARGE_LATERAL_DISPLACEMENTS, text, label)


def _in_words_if_large(
    structure: Structure, displacement: float, rise: float, angle: float, angle_name: str = "rotation"
) -> str | None:
    length = structure.axis.length
    if displacement > SMALL.over_length * length:
        return f"{100 * displacement / length:.3g} % of the arc length"
    if displacement > SMALL.over_rise * rise > 0:
        return f"{100 * displacement / rise:.3g} % of the rise"
    if angle > SMALL.rotation:
        return f"a {angle_name} of {angle:.2g} rad"
    return None


def _rise(structure: Structure) -> float:
    """Return the distance of the arch's middle from its chord, or infinity where that is no measure."""
    axis = structure.axis
    if not 0 < axis.turn < math.pi:
        return math.inf
    points = axis.at(np.array([0.5, 1.0]))
    x_middle, x_end = points.x
    y_middle, y_end = points.y
    rise = float(abs(x_end * y_middle - y_end * x_middle) / math.hypot(x_end, y_end))
    if rise < SMALL.least_rise * axis.turn * axis.length:  # an S-shaped axis crosses its chord
        return math.inf
    return rise


def _largest(response: Response, *names: str) -> Array:
    """Return the largest size of each of these quantities, in a response of one case."""
    curves = response.curves[0, [response.quantities.index(name) for name in names]]
    if not curves.coefficients.any():
        return np.zeros(len(names))
    values, _ = curves.extremes()
    return np.asarray(np.abs(values).max(axis=0))


def round_off(error: float, tolerance: float) -> Iterator[Message]:
    if error > tolerance:
        text = f"A result is so small that round-off limits its relative accuracy to {error:.0e}."
        yield warning(Code.ROUND_OFF, text)


def edited_forms(frame: Frame, loading: Loading) -> list[Message]:
    """Warn of terms that were added to the forms, and that stay linear under large displacements."""
    return [warning(Code.EDITED_FORMS, text) for text in added_term_warnings(frame, loading)]
