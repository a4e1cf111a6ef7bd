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
# An arch's rise is about an eighth of its turn times its length. Far below that, it is no measure.
FLAT = 1 / 50


def announce(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


def section_warnings(structure: Structure) -> Iterator[str]:
    axis = structure.axis
    t = np.concatenate(
        [np.linspace(0, 1, 41), structure.section.kinks, axis.kinks, axis.stages(), [axis.crown]]
    )
    depths = []
    for side in ("left", "right"):
        # The secant rule is left out: it stiffens the section without making it deeper.
        section = structure.section.at(t, np.zeros(len(t)), side)
        depths.append(
            np.sqrt(12 / (section.per_inertia * section.area)) if section.depth is None else section.depth
        )
    depth = np.max(depths, axis=0)
    curvature = np.maximum(np.abs(axis.at(t).curvature), np.abs(axis.at(t, "left").curvature))
    if (ratio := (depth * curvature).max()) > DEEP:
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
    if rise < FLAT * axis.turn * axis.length:  # an S-shaped axis crosses its chord
        rise = math.inf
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


def tie_warnings(results: Iterable[Result]) -> Iterator[str]:
    pushed: dict[int, list[str]] = {}
    for result in results:
        for number, tie in enumerate(result.ties, 1):
            if tie["force"] < 0:
                pushed.setdefault(number, []).append(result.name)
    for number, names in pushed.items():
        yield slack_tie(number, names)


def slack_tie(number: int, names: list[str]) -> str:
    return f"tie[{number}] is in compression under {_listed(names)}. A rod or a cable would go slack."


def input_warnings(structure: Structure, loads_count: bool = False) -> list[str]:
    """Likely slips in the file. Those of the combinations matter only where the loads count."""
    return [text for text in structure.warnings if loads_count or "is in no combination" not in text]


def round_off_warning(error: float) -> str:
    return f"A result is so small that round-off limits its relative accuracy to {error:.0e}."


def has_other_work(structure: Structure) -> bool:
    """Whether a model without loads still asks for something."""
    model = structure.model
    return bool(
        model.load or model.traffic or model.analysis.frequencies or any(s.moves for s in structure.supports)
    )


def second_order_notes(structure: Structure, perfect: list[str]) -> list[str]:
    """`perfect` names the cases that were solved without an imperfection."""
    if not structure.model.analysis.imperfection:
        return ["The arch is taken to be perfect. Design codes ask for an analysis.imperfection."]
    return [no_mode_note(perfect)] if perfect else []


def no_mode_note(names: list[str]) -> str:
    return f"There is no buckling mode under {_listed(names)}, and so no imperfection."


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names[:5]) + (" and more" if len(names) > 5 else "")
