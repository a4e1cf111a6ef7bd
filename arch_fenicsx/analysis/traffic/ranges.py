"""The least and the greatest of each effect over some outcomes, with moving traffic where it is worst."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...equals import equal_share, first_greatest, first_highest
from ...model.axis import Side
from ...model.combinations import Choice
from ...model.elements import ElementId
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...paper.names import COUNT
from ...piecewise import Array, spread
from ...results.curves import SIDES
from ...results.planes import ElementResult
from ...results.positions import without_noise
from ...results.quantities import BRACE_FORCES, MOTIONS, QUANTITIES, REACTIONS, UTILISATION, weights
from ...results.values import Cause, Extreme, Range
from ..choices import Chooser
from ..response import Response
from ..summary import brace_noise, reaction_noise, tie_noise
from ..utilisation import face_values
from .placement import BESIDE, Placement, describe
from .placing import Placer
from .unit_load import Lines, UnitLoad

ENDS = {"min": -1.0, "max": 1.0}
# Numbers in one batch of effects, over all outcomes
BATCH = 2_000_000
# The first so many quantities are the forces that are given with each value.
COMPANIONS = 3
# The round-off in what the lateral forces add to a face, as a share of the most that they add to any
LATERAL_NOISE = 1e-11


def enveloped(solved: tuple[str, ...]) -> tuple[str, ...]:
    """The quantities that have a range. Deflections come last, so that the others keep their columns."""
    shown = [name for name in solved if name in QUANTITIES and QUANTITIES[name].has_range]
    return tuple(sorted(shown, key=lambda name: name in MOTIONS))


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Sums of solved cases, each of which may leave choices to be made and traffic to be placed."""

    responses: Sequence[Response]
    factors: Array  # (outcomes, the cases of all the responses)
    choices: Sequence[Choice]  # what each stands for
    # The same, with where its traffic stands and its imperfection. If None, the traffic still moves.
    placed: Sequence[Cause] | None = None
    choosers: Mapping[int, Chooser] = field(default_factory=dict)
    # What each case's lateral forces add to the faces on one side of some t, if there are any
    lateral: Callable[[Array, Side], Array] | None = None

    @cached_property
    def traffic(self) -> Array:
        """The factors (outcomes, 2) on the axles and the lane that move."""
        return np.array([choice.traffic for choice in self.choices]) * (self.placed is None)


class _Effects(NamedTuple):
    """Each is a row of values: its own, and then those that act with it."""

    static: Array  # (cases, effects, row)
    noise: Array  # the same
    lines: Lines | None  # (effects, row)
    sign: Array
    # Where several effects differ only in what is asked of them, the first of those
    alike: Array | None = None
    is_motion: Array | bool = False
    # Whether it asks for the traffic's part over what the rest leaves of 1. That is the inverse of a rating.
    is_rating: Array | bool = False
    peak: Array | float = 0.0  # its quantity's


class Ranges:
    """Finds the outcome and the place of the traffic that govern each effect.

    After its `quantities` come the `faces` of the checks, and then their `ratings`.
    """

    def __init__(self, arch: ScaledArch, outcomes: Outcomes, unit: UnitLoad | None = None) -> None:
        self._arch, self._outcomes, self._unit, self._structure = arch, outcomes, unit, arch.structure
        traffic = arch.structure.model.traffic
        self._placer = Placer(unit, traffic) if unit and traffic else None
        solved = outcomes.responses[0].quantities
        self.quantities = enveloped(solved)
        self.faces = [f"face {i}" for i in range(arch.structure.checks.count if "N" in solved else 0)]
        self.ratings = [f"rating of {face}" for face in self.faces if unit]
        self.names = [*self.quantities, *self.faces, *self.ratings]
        self._columns = [solved.index(name) for name in self.quantities]
        self._curves = [response.curves[:, self._columns] for response in outcomes.responses]
        noise = np.concatenate([response.noise[:, self._columns] for response in outcomes.responses])
        self._noise = np.hstack([noise, self._noise_of_faces(noise)]) if self.faces else noise
        means = np.concatenate([np.abs(curves.coefficients[..., 0]).max(axis=-1) for curves in self._curves])
        # Roughly each quantity's largest value, without the moving traffic
        self._peaks = np.pad((np.abs(outcomes.factors) @ means).max(axis=0), (0, len(self.faces)))

    def _noise_of_faces(self, noise: Array) -> Array:
        """Return the round-off (cases, faces), from that of the quantities."""
        t = spread(self._curves[0].nodes, np.array([0.5])).ravel()
        on_forces = np.abs(self._structure.checks_at(t)[:, :COMPANIONS]).max(axis=-1)
        of_faces: Array = noise[:, :COMPANIONS] @ on_forces.T
        if self._outcomes.lateral:
            of_faces += LATERAL_NOISE * np.abs(self._outcomes.lateral(t, "right")).max(axis=(1, 2))[:, None]
        return of_faces

    def reactions(self) -> list[ElementResult[Range]]:
        """For each support."""
        responses = self._outcomes.responses
        support, component, end = np.indices((*responses[0].reactions.shape[1:], 2)).reshape(3, -1)
        rows = np.column_stack([component, np.tile(np.arange(len(REACTIONS)), (len(support), 1))])
        static = np.concatenate([response.reactions for response in responses])[:, support[:, None], rows]
        noise = np.concatenate([reaction_noise(response) for response in responses])[:, rows]
        lines = self._unit.reactions()[support[:, None], rows] if self._unit else None
        found = iter(self._govern(_Effects(static, noise, lines, 2 * end - 1), component, REACTIONS))
        return [
            ElementResult(support.id, {name: Range(next(found), next(found)) for name in REACTIONS})
            for support in self._structure.all_supports
        ]

    def bars(self) -> list[ElementResult[Range]]:
        """Return the force, the stress and any utilisation of each tie and hanger."""
        structure = self._structure
        forces = self._listed(tie_noise, np.ones(len(structure.bars)))
        found = []
        for force, bar, capacity in zip(
            forces, structure.bars, structure.checks.capacities.tolist(), strict=True
        ):
            least, greatest = (end._replace(value=end.value / bar.area) for end in force.ends.values())
            values = {"force": force, "stress": Range(least, greatest)}
            if capacity:
                worst = self._greater_end(force, abs)
                values[UTILISATION] = Range(None, worst._replace(value=abs(worst.value) / capacity))
            found.append(ElementResult(bar.id, values))
        return found

    def bar_ratings(self) -> list[Extreme]:
        """Return the inverse of each bar's rating, which is 0 if it has no strength."""
        capacities = self._structure.checks.capacities
        scale = np.divide(1, capacities, out=0 * capacities, where=capacities > 0)
        ranges = self._listed(tie_noise, scale, is_rating=True) if capacities.any() else []
        return [self._greater_end(each, float) for each in ranges]

    def _greater_end(self, found: Range, size: Callable[[float], float]) -> Extreme:
        """Return the end whose value has the greater size. Of equal ones, that is the greatest."""
        sizes = {end: size(found.ends[end].value) for end in ("max", "min")}
        return found.ends[first_greatest(sizes, self._arch.tolerance)]

    def braces(self) -> list[ElementResult[Range]]:
        """Return the force and the torque of each brace, for outcomes out of the plane."""
        count = self._outcomes.responses[0].ties.shape[1]
        found = iter(self._listed(brace_noise, np.ones(count)))
        return [
            ElementResult(ElementId("brace", number + 1), {name: next(found) for name in BRACE_FORCES})
            for number in range(count // len(BRACE_FORCES))
        ]

    def _listed(
        self, noise_of: Callable[[Response], Array], scale: Array, is_rating: bool = False
    ) -> list[Range]:
        """The ranges of the responses' `ties`, each times its scale."""
        if not len(scale):
            return []
        responses, (number, end) = self._outcomes.responses, np.indices((len(scale), 2)).reshape(2, -1)
        rows = number[:, None]
        static = np.concatenate([response.ties * scale for response in responses])[:, rows]
        noise = np.concatenate([noise_of(response) * scale for response in responses])[:, rows]
        lines = self._unit.ties().times(scale)[rows] if self._unit else None
        found = iter(
            self._govern(_Effects(static, noise, lines, 2 * end - 1, is_rating=is_rating), number, ())
        )
        return [Range(next(found), next(found)) for _ in scale]

    def at_points(self, t: Array, right: Array, only_checks: bool = False) -> Iterator[dict[str, Range]]:
        """The RANGE of every quantity just right, or else just left, of each t. A face has only a "max"."""
        plain = [(name, end) for name in self.quantities for end in ENDS if not only_checks]
        asked = []
        for place in t.tolist():
            faces = self._structure.checks.faces.get(self._structure.part_at(place)) if self.faces else None
            count = len(faces.checks) if faces else 0
            asked.append(plain + [(name, "max") for name in self.faces[:count] + self.ratings[:count]])
        number = {name: i for i, name in enumerate(self.names)}
        point, quantity, sign = (
            np.array([(i, number[name], ENDS[end]) for i, own in enumerate(asked) for name, end in own], int)
            .reshape(-1, 3)
            .T
        )
        found = iter(self.sections(t[point], right[point], quantity, sign))
        for own in asked:
            ends = {key: next(found) for key in own}
            yield {
                name: Range(ends.get((name, "min")), ends[name, "max"]) for name, end in own if end == "max"
            }

    def sections(self, t: Array, right: Array, quantity: Array, sign: Array) -> list[Extreme]:
        """The greatest sign × quantity just right, or else just left, of each t. Its number is in `names`."""
        line_size = COUNT * len(self._unit.starts) if self._unit else 0
        step = max(1, BATCH // (4 * max(line_size, *self._outcomes.factors.shape)))
        parts = (slice(start, start + step) for start in range(0, len(t), step))
        return [
            item
            for part in parts
            for item in self._sections(t[part], right[part], quantity[part], sign[part])
        ]

    def just_before(self, t: Array, quantity: Array, sign: Array) -> list[Extreme]:
        """Return the `sections` just left of each t, and of an axle that was solved for as standing on it."""
        if self._outcomes.placed is not None:
            firsts = [self._structure.part_at(place).first for place in t.tolist()]
            t = np.maximum(t - 2 * BESIDE, firsts)
        return self.sections(t, np.zeros(len(t), bool), quantity, sign)

    def _sections(self, t: Array, right: Array, quantity: Array, sign: Array) -> list[Extreme]:
        places, which = np.unique(t + 1j * self._structure.inward(t, right), return_inverse=True)
        t, right, plain = places.real, places.imag == 1, len(self.quantities)
        is_rating = quantity >= plain + len(self.faces)
        quantity = quantity - len(self.faces) * is_rating
        rows, checks = (
            np.column_stack([quantity, np.tile(np.arange(COMPANIONS), (len(quantity), 1))]),
            quantity.max() >= plain,
        )
        static, lines = np.empty((len(self._noise), plain + checks * len(self.faces), len(t))), None
        on_fields = np.empty((len(t), static.shape[1], COUNT))
        for side, own in zip(SIDES, (~right, right), strict=True):
            if own.any():
                static[..., own] = self._static(t[own], side, checks)
                on_fields[own] = self._weights(t[own], side, checks) if self._unit else 0
        if self._unit:
            lines = self._unit.at_sections(t, right, on_fields)[which[:, None], rows]
        _, firsts, alike = np.unique(
            (which * len(self.names) + quantity) * 2 + (sign > 0), return_index=True, return_inverse=True
        )
        is_motion = np.array([name in MOTIONS for name in self.names])[quantity]
        effects = _Effects(
            static[:, rows, which[:, None]],
            self._noise[:, rows],
            lines,
            sign,
            firsts[alike],
            is_motion,
            is_rating,
            self._peaks[quantity],
        )
        found = self._govern(effects, quantity, self.quantities[:COMPANIONS])
        for i in np.flatnonzero(quantity >= plain).tolist():
            faces = self._structure.checks.faces[self._structure.part_at(t[which[i]])]
            found[i] = found[i]._replace(check=faces.checks[quantity[i] - plain])
        return found

    def _static(self, t: Array, side: Side, checks: bool) -> Array:
        """(cases, quantities and then any faces, points)"""
        values = np.concatenate([curves(t, side) for curves in self._curves])
        if not checks:
            return values
        faces = face_values(self._structure, t, side, values)
        if self._outcomes.lateral:
            faces += self._outcomes.lateral(t, side)
        return np.concatenate([values, faces], axis=1)

    def _weights(self, t: Array, side: Side, checks: bool) -> Array:
        """The same as weights on the fields: (points, quantities and then any faces, fields)."""
        on_fields = weights(self._arch.scaling, self.quantities, t, side)
        return with_faces(self._structure, t, side, on_fields) if checks else on_fields

    def _moving(self, effects: _Effects) -> tuple[Array, Array, list[Placement]]:
        """The values (effects, row, 2) under the axles and under the lane, their round-off, and the
        placements."""
        if not (effects.lines and self._placer):
            nothing = np.zeros((*effects.static.shape[1:], 2))
            return nothing, nothing, [Placement()] * len(effects.sign)
        chosen, back = np.unique(
            np.arange(len(effects.sign)) if effects.alike is None else effects.alike, return_inverse=True
        )
        lines = effects.lines if len(chosen) == len(back) else effects.lines[chosen]
        values, noise, placements = self._placer.worst(lines.times(effects.sign[chosen, None]))
        return values[back] * effects.sign[:, None, None], noise[back], [placements[i] for i in back.tolist()]

    def _govern(self, effects: _Effects, quantity: Array, names: Sequence[str]) -> list[Extreme]:
        """`names` are those of the values that act with an effect, and `quantity` is its own place among
        them.

        Of outcomes that are equal beside the effect's own size, or beside its quantity's peak, the first
        governs.
        """
        outcomes, (static, noise, _, sign, *_) = self._outcomes, effects
        moving, moving_noise, placements = self._moving(effects)
        heights, share = sign * static[..., 0], equal_share(self._arch.tolerance)
        permanent, of_traffic = outcomes.factors @ heights, outcomes.traffic @ (sign * moving[:, 0].T)
        equal = noise[..., 0].max(axis=0) + share / 100 * np.abs(heights).max(axis=0)
        for outcome, chooser in outcomes.choosers.items():
            permanent[outcome] += (chooser.best(heights, equal)[1] * heights.T).sum(axis=1)
        own = np.where(
            effects.is_rating, of_traffic / np.maximum(1 - permanent, 1e-100), permanent + of_traffic
        )
        own_noise = np.abs(outcomes.factors) @ noise[..., 0] + outcomes.traffic @ moving_noise[:, 0].T
        counts = counted(outcomes.choices, np.broadcast_to(effects.is_motion, sign.shape))
        slack = share * np.maximum(np.abs(own * counts).max(axis=0), effects.peak) + own_noise.max(axis=0)
        best = first_highest(np.where(counts, own, -np.inf), slack)

        factors, traffic, choices = (
            outcomes.factors[best],
            outcomes.traffic[best],
            [outcomes.choices[i] for i in best.tolist()],
        )
        for outcome, chooser in outcomes.choosers.items():
            governed = np.flatnonzero(best == outcome)
            numbers, added = chooser.best(heights[:, governed], equal[governed])
            factors[governed] += added
            ways, which = np.unique(numbers, axis=1, return_inverse=True)
            choice = outcomes.choices[outcome]
            made = [
                choice.combination.chosen(chooser.options(way), choice.traffic) for way in ways.T.tolist()
            ]
            for k, way in zip(governed.tolist(), which.ravel().tolist(), strict=True):
                choices[k] = made[way]
        values = without_noise(
            np.einsum("kc,ckr->kr", factors, static) + np.einsum("krj,kj->kr", moving, traffic),
            np.einsum("kc,ckr->kr", np.abs(factors), noise) + np.einsum("krj,kj->kr", moving_noise, traffic),
        )
        values[:, 0] = np.where(effects.is_rating, own[best, np.arange(len(best))], values[:, 0])
        if outcomes.placed is None:
            acting = [
                placement if all(choice.traffic) else placement.only(choice.traffic)
                for placement, choice in zip(placements, choices, strict=True)
            ]
            causes = list(map(Cause.of, choices, describe(acting, self._structure.track.axis)))
        else:
            causes = [outcomes.placed[i] for i in best.tolist()]
        found = []
        for (value, *others), own_place, cause in zip(
            values.tolist(), quantity.tolist(), causes, strict=True
        ):
            beside = {
                name: force
                for i, (name, force) in enumerate(zip(names, others, strict=True))
                if i != own_place
            }
            found.append(Extreme(value, None, cause, beside))
        return found


def counted(choices: Sequence[Choice], is_motion: Array) -> Array:
    """(choices, effects). Service combinations give the displacements, and the others all else."""
    service = np.array([choice.combination.service for choice in choices])[:, None]
    return (service == is_motion) | ~service.any()


def with_faces(structure: Structure, t: Array, side: Side, on_fields: Array) -> Array:
    """Weights (points, quantities, fields) that begin with those of N, V and M, and then those of the
    faces."""
    faces = np.einsum("fkp,pkj->pfj", structure.checks_at(t, side)[:, :COMPANIONS], on_fields[:, :COMPANIONS])
    return np.concatenate([on_fields, faces], axis=1)
