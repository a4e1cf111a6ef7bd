"""Solve the mirror images of overall extremes, so that the rule for equals picks between the two halves."""

from typing import NamedTuple

import numpy as np

from ...model.parts import Part
from ...numerics.equals import equal_share, leftmost_highest
from ...numerics.piecewise import Array
from ..traffic.moves import mirrored
from .effects import GREATEST, LEAST
from .states import Placed
from .tally import Tally
from .tuning import GUIDANCE, PATIENCE


class _Curve(NamedTuple):
    """One end of one quantity's range along a member."""

    part: Part
    quantity: str
    end: int
    t: Array
    effects: Array


def mirror_extremes(tally: Tally) -> None:
    """Solve the mirror image of each overall extreme that may have an equal before it."""
    curves = _curves(tally)
    for _ in range(PATIENCE.max_rounds):
        for curve in curves:
            _mirror(tally, curve)
        if not tally.read_new_states():
            return


def _curves(tally: Tally) -> list[_Curve]:
    """Return the curves of the arch and of any deck. A column's mirror image is another member."""
    structure = tally.states.arch.structure
    effects = tally.effects
    return [
        _Curve(part, quantity, end, effects.t[sections], effects.of_quantities[sections, column, end])
        for part, sections in zip(structure.parts, effects.members, strict=True)
        if part not in structure.columns
        for column, quantity in enumerate(effects.quantities)
        for end in (LEAST, GREATEST)
    ]


def _mirror(tally: Tally, curve: _Curve) -> None:
    states = tally.states
    heights = tally.best[curve.effects]
    near_top = heights.max() - GUIDANCE.rival * tally.peaks[curve.effects].max()
    by_state = tally.reported(tally.values[:, curve.effects], curve.effects).max(axis=1)
    combinations = [placed.family.combination for placed in states.all[: len(by_state)]]
    # A combination has a say in all of a curve or in none of it.
    counts = tally.counts[combinations, curve.effects[0]]
    rivals = [states.all[state] for state in np.flatnonzero((by_state >= near_top) & counts)]
    if not rivals:  # Service combinations alone have no say in the forces.
        return
    placed, t = _overall_extreme(rivals, curve)

    opposite = curve.part.first + curve.part.last - t
    track = states.track_of(placed.family)
    image = mirrored(placed.placement, track) if track else None
    if t <= opposite or image is None:
        return
    section = curve.t.searchsorted(opposite)
    around_opposite = heights[max(section - 1, 0) : section + 2]
    if around_opposite.max() >= near_top:
        for side in states.sides:
            states.solve(placed.family._replace(side=side), image)


def _overall_extreme(rivals: list[Placed], curve: _Curve) -> tuple[Placed, float]:
    """Return the state with a curve's extreme anywhere on its member, and the t of that extreme."""
    column = rivals[0].response.quantities.index(curve.quantity)
    extremes = [placed.extremes(curve.part) for placed in rivals]
    heights = np.array([values[curve.end, column] for values, _ in extremes])
    t = np.array([places[curve.end, column] for _, places in extremes])
    if curve.end == LEAST:
        heights = -heights
    equal_within = equal_share(rivals[0].deformed.arch.tolerance) * np.abs(heights).max()
    first = int(leftmost_highest(heights, t, equal_within))
    return rivals[first], t[first]
