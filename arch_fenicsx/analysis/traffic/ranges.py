"""The least and the greatest of each effect over some superpositions, with the traffic where it is worst."""

from collections.abc import Callable, Sequence

import numpy as np

from ...fields import COUNT
from ...model.elements import ElementId
from ...model.frame.scaled_arch import ScaledArch
from ...model.strength import BarChecks
from ...numerics.equals import first_greatest
from ...numerics.piecewise import Array
from ...results.planes import ElementResult
from ...results.quantities import BRACE_FORCES, REACTIONS, UTILISATION
from ...results.values import Extreme, Range
from ..response import Response
from ..summary import brace_noise, reaction_noise, tie_noise
from .governing import EffectRows, Governor
from .placement import BESIDE
from .sections import FORCE_COUNT, Measure, SectionEffects, SectionQuery
from .superpositions import Superpositions
from .unit_load import UnitLoad

# The sign that makes each end of a range the greatest
SIGNS = {"min": -1.0, "max": 1.0}
# One batch of effects holds about so many numbers, over all superpositions.
BATCH = 2_000_000


class Ranges:
    """The ranges at the supports, in the bars and the braces, and at any sections."""

    def __init__(
        self, arch: ScaledArch, superpositions: Superpositions, unit: UnitLoad | None = None
    ) -> None:
        """`unit` is needed if there is traffic that still moves."""
        self._structure = arch.structure
        self._tolerance = arch.tolerance
        self._superpositions = superpositions
        self._responses = superpositions.responses
        self._unit = unit
        self._governor = Governor(arch, superpositions, unit)
        self._sections = SectionEffects(arch, superpositions, unit)

    def reactions(self) -> list[ElementResult[Range]]:
        """Return the ranges of each support's reactions."""
        supports = self._structure.all_supports
        support, component, end = np.indices((len(supports), len(REACTIONS), len(SIGNS))).reshape(3, -1)
        rows = np.column_stack([component, np.tile(np.arange(len(REACTIONS)), (len(support), 1))])
        static = np.concatenate([response.reactions for response in self._responses])
        noise = np.concatenate([reaction_noise(response) for response in self._responses])
        effects = EffectRows(
            static=static[:, support[:, None], rows],
            noise=noise[:, rows],
            lines=self._unit.reactions()[support[:, None], rows] if self._unit else None,
            sign=2 * end - 1,
            names=[REACTIONS[number] for number in component.tolist()],
            concurrent=REACTIONS,
        )
        ranges = iter(_paired(self._governor.extremes(effects)))
        return [ElementResult(each.id, {name: next(ranges) for name in REACTIONS}) for each in supports]

    def bars(self) -> list[ElementResult[Range]]:
        """Return the force, the stress and any utilisation of each tie and hanger."""
        bars = self._structure.bars
        forces = self._link_forces(tie_noise, np.ones((len(bars), len(SIGNS))))
        found = []
        for bar, force, checks in zip(bars, forces, self._structure.checks.bars, strict=True):
            stresses = [end._replace(value=end.value / bar.area) for end in force.ends.values()]
            values = {"force": force, "stress": Range(*stresses)}
            if checks.is_checked:
                used = Range(*(_bar_utilisation(checks, end) for end in force.ends.values()))
                values[UTILISATION] = Range(None, used.ends[self._greater_end(used)])
            found.append(ElementResult(bar.id, values))
        return found

    def bar_ratings(self) -> list[Extreme]:
        """Return the inverse of each bar's rating, which is 0 if it is not checked."""
        checks = self._structure.checks
        if not checks.bar_weights.any():
            return []
        ranges = self._link_forces(tie_noise, checks.bar_weights, is_rating=True)
        found = []
        for inverses, faces in zip(ranges, checks.bars, strict=True):
            end = self._greater_end(inverses)
            found.append(inverses.ends[end]._replace(check=faces.face_under(SIGNS[end]).check))
        return found

    def _greater_end(self, found: Range) -> str:
        """Return the name of the end with the greater value. Of equal ones, that is "max"."""
        return first_greatest({end: found.ends[end].value for end in ("max", "min")}, self._tolerance)

    def braces(self) -> list[ElementResult[Range]]:
        """Return the force and the torque of each brace, for superpositions out of the plane."""
        count = self._responses[0].ties.shape[1]
        ranges = iter(self._link_forces(brace_noise, np.ones((count, len(SIGNS)))))
        return [
            ElementResult(ElementId("brace", number + 1), {name: next(ranges) for name in BRACE_FORCES})
            for number in range(count // len(BRACE_FORCES))
        ]

    def _link_forces(
        self, noise_of: Callable[[Response], Array], scale: Array, is_rating: bool = False
    ) -> list[Range]:
        """Return the ranges of the forces in the bars or the braces, times their scales (links, ends)."""
        if not len(scale):
            return []
        number, end = np.indices(scale.shape).reshape(2, -1)
        rows = number[:, None]
        scales = scale.reshape(-1, 1)
        forces = np.concatenate([response.ties for response in self._responses])
        noise = np.concatenate([noise_of(response) for response in self._responses])
        effects = EffectRows(
            static=forces[:, rows] * scales,
            noise=np.broadcast_to(noise, forces.shape)[:, rows] * scales,
            lines=self._unit.ties()[rows].times(scales) if self._unit else None,
            sign=2 * end - 1,
            names=["force"] * len(rows),
            is_rating=is_rating,
        )
        return _paired(self._governor.extremes(effects))

    def at_sections(self, t: Array, right: Array, only_checks: bool = False) -> list[dict[Measure, Range]]:
        """Return the range of every measure just right, or else just left, of each t.

        The range of a check has only its greatest value.
        """
        quantities = [] if only_checks else [Measure(name) for name in self._sections.quantities]
        checks = [self._sections.checks_at(place) for place in t.tolist()]
        queries = []
        for place, side, own_checks in zip(t.tolist(), right.tolist(), checks, strict=True):
            queries += [
                SectionQuery(place, side, each, sign) for each in quantities for sign in SIGNS.values()
            ]
            queries += [SectionQuery(place, side, each, SIGNS["max"]) for each in own_checks]
        found = iter(self.answer(queries))
        rows = []
        for own_checks in checks:
            row = {measure: Range(next(found), next(found)) for measure in quantities}
            row |= {measure: Range(None, next(found)) for measure in own_checks}
            rows.append(row)
        return rows

    def answer(self, queries: Sequence[SectionQuery]) -> list[Extreme]:
        """Return the extreme that each query asks for."""
        line_size = COUNT * len(self._unit.starts) if self._unit else 0
        per_query = (1 + FORCE_COUNT) * max(line_size, *self._superpositions.factors.shape)
        step = max(1, BATCH // per_query)
        found = []
        for start in range(0, len(queries), step):
            found += self._governor.extremes(self._sections.rows(queries[start : start + step]))
        return [self._with_check(extreme, query) for extreme, query in zip(found, queries, strict=True)]

    def _with_check(self, extreme: Extreme, query: SectionQuery) -> Extreme:
        """Return the extreme with the name of its face's check, if it is that of a face."""
        if query.measure.face is None:
            return extreme
        faces = self._structure.checks.faces[self._structure.part_at(query.t)]
        return extreme._replace(check=faces.checks[query.measure.face])

    def just_before(self, t: float) -> float:
        """Return the t whose left side lies before this one, and before an axle that was solved on it."""
        if self._superpositions.placed is None:
            return t
        return max(t - 2 * BESIDE, self._structure.part_at(t).first)


def _bar_utilisation(checks: BarChecks, force: Extreme) -> Extreme:
    return force._replace(value=checks.utilisation(force.value), check=checks.face_under(force.value).check)


def _paired(extremes: Sequence[Extreme]) -> list[Range]:
    """Return the ranges of a list in which least and greatest values alternate."""
    return [Range(least, greatest) for least, greatest in zip(extremes[::2], extremes[1::2], strict=True)]
