"""Find the superposition, its options and the place of its traffic that make each effect greatest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.combinations import Choice, by_placing
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.equals import equal_share, first_highest
from ...numerics.piecewise import Array
from ...results.positions import without_noise
from ...results.values import Cause, Extreme
from .lines import Lines
from .placement import Placement, describe
from .placing import Placer, TrafficEffects
from .superpositions import Superpositions, has_a_say
from .unit_load import UnitLoad

# An effect's own value comes first in its row, before the forces that act with it.
OWN = 0
# The options of a combination are told apart so many times as finely as whole superpositions are.
FINER_FOR_OPTIONS = 100
# Where the other loads use up the strength, the traffic is left this much of it.
NO_RESERVE = 1e-100


class EffectRows(NamedTuple):
    """Effects that are each to be made greatest, times their signs.

    Each has a row of values: its own, and then those of the concurrent forces.
    """

    static: Array  # (cases, effects, row): without the traffic that moves
    noise: Array  # the round-off in those
    lines: Lines | None  # (effects, row)
    sign: Array
    names: Sequence[str]  # each effect's quantity, which is not repeated among its concurrent forces
    concurrent: Sequence[str] = ()
    # For each effect, the first one with the same line and sign, if some are alike
    first_alike: Array | None = None
    is_motion: Array | bool = False
    # Whether it asks for the traffic's part over what the rest leaves of 1. That is the inverse of a rating.
    is_rating: Array | bool = False
    peak: Array | float = 0.0  # its quantity's
    # What each effect is divided by (superpositions, effects): for a face, the factor on its strengths
    strength: Array | float = 1.0


class _OwnParts(NamedTuple):
    """What each case gives to each effect, times its sign, and how near two options must be to be equal."""

    heights: Array  # (cases, effects)
    equal_within: Array


class _Moving(NamedTuple):
    """The traffic that still moves, placed for each effect in each of the ways that the choices ask for."""

    values: Array  # (placings, effects, row, 2)
    noise: Array
    placements: list[list[Placement]]


class Governor:
    """Picks what governs each effect.

    Of superpositions that are equal beside the effect's own size, or beside its quantity's peak, the first
    governs.
    """

    def __init__(self, arch: ScaledArch, superpositions: Superpositions, unit: UnitLoad | None) -> None:
        self._superpositions = superpositions
        self._equal_share = equal_share(arch.tolerance)
        groups = by_placing(superpositions.choices) if unit else {}
        self._placers = [Placer(unit, placing) for placing in groups] if unit else []
        # The number of each superposition's placer. Without traffic any will do, since its factors are 0.
        self._placer_of = np.zeros(len(superpositions.choices), int)
        for number, members in enumerate(groups.values()):
            self._placer_of[members] = number

    def extremes(self, effects: EffectRows) -> list[Extreme]:
        """Return the extreme of each effect, with its cause and its concurrent forces."""
        moving = self._place_traffic(effects)
        parts = self._own_parts(effects)
        heights = self._heights(effects, parts, moving)
        governing = self._first_highest(effects, heights, moving)
        factors, choices = self._choose_options(governing, parts)
        own_traffic = self._traffic_of(governing, moving)
        rows = _rows(effects, factors, own_traffic, self._superpositions.traffic[governing])
        each_effect = np.arange(len(governing))
        governing_heights = heights[governing, each_effect]
        strength = np.broadcast_to(effects.strength, heights.shape)[governing, each_effect]
        values = np.where(effects.is_rating, governing_heights, rows[:, OWN] / strength)
        causes = self._causes(governing, choices, own_traffic.placements)

        found = []
        all_forces = rows[:, OWN + 1 :].tolist()
        for name, value, forces, cause in zip(
            effects.names, values.tolist(), all_forces, causes, strict=True
        ):
            concurrent = dict(zip(effects.concurrent, forces, strict=True))
            concurrent.pop(name, None)
            found.append(Extreme(value, None, cause, concurrent))
        return found

    def _place_traffic(self, effects: EffectRows) -> _Moving:
        """Return the effects of the traffic that still moves, which is placed once for effects alike."""
        count = len(effects.sign)
        if effects.lines is None or not self._placers:
            nothing = np.zeros((1, *effects.static.shape[1:], 2))
            return _Moving(nothing, nothing, [[Placement()] * count])
        first_alike = np.arange(count) if effects.first_alike is None else effects.first_alike
        placed, stands_for = np.unique(first_alike, return_inverse=True)
        lines = effects.lines
        if len(placed) < count:
            lines = lines[placed]
        signed = lines.times(effects.sign[placed, None])
        worst = [placer.worst(signed) for placer in self._placers]
        return _Moving(
            values=np.array([each.values[stands_for] for each in worst]) * effects.sign[:, None, None],
            noise=np.array([each.noise[stands_for] for each in worst]),
            placements=[[each.placements[number] for number in stands_for.tolist()] for each in worst],
        )

    def _traffic_of(self, governing: Array, moving: _Moving) -> TrafficEffects:
        """Return the traffic of the superposition that governs each effect."""
        placers = self._placer_of[governing]
        each_effect = np.arange(len(governing))
        return TrafficEffects(
            values=moving.values[placers, each_effect],
            noise=moving.noise[placers, each_effect],
            placements=[moving.placements[placer][effect] for effect, placer in enumerate(placers.tolist())],
        )

    def _factored(self, by_placer: Array) -> Array:
        """Return each superposition's part (superpositions, effects) from values (placings, effects, 2)."""
        factors = self._superpositions.traffic
        parts = np.empty((len(factors), by_placer.shape[1]))
        for number, values in enumerate(by_placer):
            is_own = self._placer_of == number
            parts[is_own] = factors[is_own] @ values.T
        return parts

    def _own_parts(self, effects: EffectRows) -> _OwnParts:
        heights = effects.sign * effects.static[..., OWN]
        noise = effects.noise[..., OWN].max(axis=0)
        return _OwnParts(heights, noise + self._equal_share / FINER_FOR_OPTIONS * np.abs(heights).max(axis=0))

    def _heights(self, effects: EffectRows, parts: _OwnParts, moving: _Moving) -> Array:
        """Return the most (superpositions, effects) that each effect reaches, times its sign."""
        static = self._superpositions.factors @ parts.heights
        for number, chooser in self._superpositions.choosers.items():
            _, added = chooser.best(parts.heights, parts.equal_within)
            static[number] += (added * parts.heights.T).sum(axis=1)
        of_traffic = effects.sign * self._factored(moving.values[:, :, OWN])
        inverse_rating = of_traffic / np.maximum(effects.strength - static, NO_RESERVE)
        return np.where(effects.is_rating, inverse_rating, (static + of_traffic) / effects.strength)

    def _first_highest(self, effects: EffectRows, heights: Array, moving: _Moving) -> Array:
        """Return the number of the superposition that governs each effect."""
        sums = self._superpositions
        counts = has_a_say(sums.choices, np.broadcast_to(effects.is_motion, effects.sign.shape))
        noise = np.abs(sums.factors) @ effects.noise[..., OWN] + self._factored(moving.noise[:, :, OWN])
        size = np.maximum(np.abs(heights * counts).max(axis=0), effects.peak)
        equal_within = self._equal_share * size + noise.max(axis=0)
        return first_highest(np.where(counts, heights, -np.inf), equal_within)

    def _choose_options(self, governing: Array, parts: _OwnParts) -> tuple[Array, list[Choice]]:
        """Return each effect's factors (effects, cases) and its choice, with all options chosen."""
        sums = self._superpositions
        factors = sums.factors[governing]
        choices = [sums.choices[number] for number in governing.tolist()]
        for number, chooser in sums.choosers.items():
            governed = np.flatnonzero(governing == number)
            options, added = chooser.best(parts.heights[:, governed], parts.equal_within[governed])
            factors[governed] += added
            ways, way_of_effect = np.unique(options, axis=1, return_inverse=True)
            still_open = sums.choices[number]
            made = [
                still_open.combination.chosen(chooser.options(way), still_open.load_model)
                for way in ways.T.tolist()
            ]
            for effect, way in zip(governed.tolist(), way_of_effect.ravel().tolist(), strict=True):
                choices[effect] = made[way]
        return factors, choices

    def _causes(self, governing: Array, choices: list[Choice], placements: list[Placement]) -> list[Cause]:
        placed = self._superpositions.placed
        if placed is not None:
            return [placed[number] for number in governing.tolist()]
        acting = [
            placement.only(choice.traffic) for placement, choice in zip(placements, choices, strict=True)
        ]
        return list(map(Cause.of, choices, describe(acting, [choice.track for choice in choices])))


def _rows(effects: EffectRows, factors: Array, moving: TrafficEffects, traffic_factors: Array) -> Array:
    """Return the values (effects, row) under each effect's own factors on the cases and on the traffic."""
    values = np.einsum("kc,ckr->kr", factors, effects.static)
    values += np.einsum("krj,kj->kr", moving.values, traffic_factors)
    noise = np.einsum("kc,ckr->kr", np.abs(factors), effects.noise)
    noise += np.einsum("krj,kj->kr", moving.noise, traffic_factors)
    return without_noise(values, noise)
