"""The choice and the placement with the least buckling factor, among some choices of the combinations."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...forms.arch import Load
from ...model.combinations import Choice, Placing
from ...model.parts import Part
from ...numerics.equals import GREATEST_SHARE
from ...results.stability import SAFE
from ..choices import factor_rows
from ..combinations import Combinations
from ..first_order import Linear
from ..messages.traffic import TOO_MANY_MODES, why_unsettled
from ..stability.preload import SolvedPreload, no_preload
from ..stability.screen import suspects
from ..traffic.curve_line import CurveLine
from ..traffic.placement import Placement, distinct
from ..traffic.unit_load import UnitLoad
from .bound import WorstForces
from .planes import ModeFinder, OutOfPlane, in_plane
from .search import Descents, Trial
from .work import Work, influence_line

# The bound's forces are sampled, so it proves that a factor is safe only with this margin.
PROVEN_ABOVE = 1.01 * SAFE


class SearchStarts(NamedTuple):
    """Where descents start, besides the modes of a bound."""

    # Preloads that are no bound have modes worth a descent up to so many times the best factor.
    reach: float = 1.5
    # They leave out that the traffic may act on a face, which can halve a factor.
    reach_on_a_face: float = 2.5
    # Above this factor the modes crowd towards shear buckling and are dear, so the reach is shorter.
    very_high: float = 10 * SAFE
    reach_when_very_high: float = 1.1
    # The traffic crosses in so many steps out of the plane, and in so many where something lets go.
    steps: int = 8
    fine_steps: int = 24
    # It need not cross where the best factor is above this, and within this ratio of those preloads' own.
    high: float = 2 * SAFE
    near_the_preloads: float = 1.05
    # About so many of the placements that slacken a bar are tried.
    slackening: int = 8


STARTS = SearchStarts()


class WeakestChoice(NamedTuple):
    """The choice with the least factor that a search found, and its worst placement."""

    choice: Choice
    trial: Trial
    # Each placement of that choice near which no other is worse, with the factors rising
    minima: list[Placement]


class Searched(NamedTuple):
    """What the searches for some choices found. The choices are given by their labels."""

    # None if no factor is near the target
    weakest: WeakestChoice | None
    # Why a search had to give up
    unsettled: dict[str, str]
    # The choices for which the bound shows that no placement has a factor below `SAFE` in the plane
    proven: Collection[str] = ()


class Destabiliser:
    """Searches the placements of the traffic for the choices of `combinations`."""

    def __init__(self, combinations: Combinations, unit: UnitLoad, linear: Linear) -> None:
        """`linear` has the cases with all the ground in contact and every bar taut."""
        self._combinations = combinations
        self._arch = combinations.arch
        self._unit = unit
        self._linear = linear
        self._worst_forces: dict[Placing, WorstForces] = {}
        self._lines_of_compression: dict[Part, CurveLine] = {}

    def _worst_for(self, choice: Choice) -> WorstForces:
        """Return the worst forces of a choice's load model."""
        placing = choice.placing
        assert placing is not None
        if placing not in self._worst_forces:
            self._worst_forces[placing] = WorstForces(self._arch, self._unit, placing)
        return self._worst_forces[placing]

    def unproven(self, choices: Sequence[Choice]) -> list[Choice]:
        """Return the choices that a cheap look at all their bounds together does not prove safe."""
        if self._arch.has_contact or not choices:
            return list(choices)
        bounds = [
            self._worst_for(choice).compressed(self._permanent(choice), choice.traffic) for choice in choices
        ]
        factored = self._linear.converged.solved.factored
        return [choices[number] for number in suspects(bounds, factored, SAFE)]

    def in_plane(self, choices: Sequence[Choice], target: float) -> Searched:
        """Search for the weakest of some choices, among the factors up to about the target."""
        weakest = None
        unsettled = {}
        proven = set()
        for choice in choices:
            to_beat = _least(target, weakest)
            search = self._search(in_plane, choice, to_beat)
            bound = self._worst_for(choice).compressed(self._permanent(choice), choice.traffic)
            is_bound = not (self._arch.has_contact or bound.follows)
            modes = search.from_modes(bound, reach=1.0 if is_bound else STARTS.reach)
            self._where_something_lets_go(search, choice)
            weakest = self._weaker(weakest, choice, search)
            if search.trouble or (is_bound and not modes.all_used):
                unsettled[choice.label] = why_unsettled(search.trouble or TOO_MANY_MODES)
            elif is_bound and min(to_beat, modes.least) >= PROVEN_ABOVE:
                proven.add(choice.label)
        return Searched(weakest, unsettled, proven)

    def out_of_plane(self, plane: OutOfPlane, choices: Sequence[Choice], target: float) -> Searched:
        """Search for the choice that is weakest in lateral buckling, up to about the target."""
        weakest = None
        unsettled = {}
        for choice in choices:
            own_plane = replace(plane, track=choice.track)
            search = self._search(own_plane, choice, _least(target, weakest))
            preloads = self._worst_for(choice).bent(self._permanent(choice), choice.traffic)
            least = _from_the_worst_forces(search, preloads, own_plane.face)
            search.descend(Placement())
            if least < math.inf and (own_plane.face or not _is_plainly_high(search.to_beat, least)):
                search.from_a_passage(STARTS.steps)
            self._where_something_lets_go(search, choice)
            weakest = self._weaker(weakest, choice, search)
            if search.trouble:
                unsettled[choice.label] = why_unsettled(search.trouble)
        return Searched(weakest, unsettled)

    def most_severe(self, choice: Choice) -> list[SolvedPreload]:
        """Return preloads that show which members any placement of a choice may make slender.

        The first has the greatest compression everywhere. Where something lets go, that is no bound.
        """
        preloads = [self._worst_for(choice).compressed(self._permanent(choice), choice.traffic)]
        if self._arch.has_contact:
            placements = [self.most_compressing(choice, part) for part in self._arch.structure.parts]
            preloads += [self._combinations.preload(choice, each) for each in distinct(placements)]
        return preloads

    def compressing(self, placing: Placing) -> list[Placement]:
        """Return the placements that most compress the arch, and any deck, on the whole."""
        structure = self._arch.structure
        spans = [part for part in structure.parts if part not in structure.columns]
        return [self._line_of_compression(part).worst(placing) for part in spans]

    def most_compressing(self, choice: Choice, part: Part) -> Placement:
        """Return the placement of a choice's traffic that most compresses one member, on the whole."""
        assert choice.placing is not None
        return self._line_of_compression(part).worst(choice.placing).only(choice.traffic)

    def _line_of_compression(self, part: Part) -> CurveLine:
        if part not in self._lines_of_compression:
            self._lines_of_compression[part] = self._new_line_of_compression(part)
        return self._lines_of_compression[part]

    def _new_line_of_compression(self, part: Part) -> CurveLine:
        nodes = self._arch.frame.breakpoints
        bars = np.zeros(len(self._arch.structure.bars))
        work = Work(lambda t: Load(strain=-1.0 * part.holds(t)), nodes, bars)
        return influence_line(work, no_preload(self._arch), self._unit)

    def _where_something_lets_go(self, search: Descents, choice: Choice) -> None:
        """Try further placements, since no line tells what is lost when a bar or the ground lets go."""
        if not self._arch.has_contact:
            return
        search.descend(Placement())
        slackening = self._worst_for(choice).slackening(self._permanent(choice), choice.traffic)
        if not (slackening or self._arch.one_sided):
            return
        for placement in slackening[:: max(1, len(slackening) // STARTS.slackening)]:
            search.descend(placement)
        if search.is_close:
            search.from_a_passage(STARTS.fine_steps)
            search.by_small_moves(0.5 / STARTS.fine_steps)

    def _permanent(self, choice: Choice) -> SolvedPreload:
        """Return the preload of a choice without its traffic."""
        rows = factor_rows(self._arch.structure, [choice.factors])
        return self._linear.preloads([choice.label], rows)[choice.label]

    def _search(self, plane: ModeFinder, choice: Choice, target: float) -> Descents:
        preload_under = partial(self._combinations.preload, choice)
        return Descents(plane, self._unit, choice, preload_under, target)

    def _weaker(
        self, weakest: WeakestChoice | None, choice: Choice, search: Descents
    ) -> WeakestChoice | None:
        """Finish a choice's search, and return that choice if it is weaker than the weakest so far."""
        search.from_the_mirror_image()
        worst = search.worst
        if worst is None or worst.factor >= _least(math.inf, weakest) * (1 - GREATEST_SHARE):
            return weakest
        minima = sorted(search.minima, key=lambda trial: trial.factor)
        return WeakestChoice(choice, worst, [trial.placement for trial in minima])


def _least(target: float, weakest: WeakestChoice | None) -> float:
    """Return the factor that a further choice must fall below."""
    if weakest is None:
        return target
    return min(target, weakest.trial.factor)


def _from_the_worst_forces(search: Descents, preloads: Sequence[SolvedPreload], face: int) -> float:
    """Descend from the lateral modes of these preloads, and return their least factor within reach."""

    def within(reach: float) -> float:
        return min([search.from_modes(preload, reach).least for preload in preloads])

    if face:
        return within(STARTS.reach_on_a_face)
    if search.to_beat > STARTS.very_high:
        least = within(STARTS.reach_when_very_high)
        if search.to_beat > STARTS.very_high and _is_plainly_high(search.to_beat, least):
            return least
    return within(STARTS.reach)


def _is_plainly_high(best: float, of_the_worst_forces: float) -> bool:
    """Tell whether the best factor is far from unsafe, and the worst forces everywhere give little less."""
    return STARTS.high < best < STARTS.near_the_preloads * of_the_worst_forces
