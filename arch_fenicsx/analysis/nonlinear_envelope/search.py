"""Solve placements until no influence line promises a value that the solved ones miss by 1 % of its peak.

A tangent's influence lines say where the traffic is worst for each effect, and how much is to be gained
there. A few of those placements, which together come near every promise, are solved. A new state that the
lines predicted badly gets a tangent of its own. So a mild model needs one tangent for each combination, and
a cable needs many. Nothing here knows what makes the model nonlinear.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import compress, takewhile

import numpy as np

from ...equals import GREATEST_SHARE, equal_share, first_highest
from ...model.combinations import TrafficFactors
from ...model.parts import Part
from ...piecewise import Array
from ...progress import progress
from ..traffic.moves import crossings, halfway, hump_tops, mirrored, shifts
from ..traffic.peaks import around_peaks
from ..traffic.placement import Placement
from ..traffic.placing import Placer
from .checks import GreatestCheck
from .effects import Effects
from .states import Family, Placed, States
from .tangent import TangentLines

# These are shares of each quantity's peak.
# What the envelope may miss, and how much of that a promised gain may be. The rest is for the lines' error.
PROMISED, SLACK = 1e-2, 8e-3
# A first pass solves a few placements only. They show the peaks, and whether the first tangents are any good.
FIRST_SLACK = 0.1
# The reactions and the overall extremes, which are what a design quotes, are pursued this far.
CLOSE_SLACK = 2e-4
# A tangent speaks for the states whose every effect it predicts to within this.
TRUSTED = 0.03
# A state this near to the best of its family may lie below a higher peak, so it is climbed too.
RIVAL = 0.05
# A check this near to the greatest utilisation may pass it, between two sections.
CONTENDING = 2 * SLACK
# Until it is known where the peaks lie, the checks have so many times their slack.
ROUGHLY = 10
# With contact or slack bars, the vehicle is tried wherever the lines promise this share of that utilisation.
SCANNED = 0.85

# A gain may be this many times what the lines promise.
OPTIMISM = 1.1
# A chosen placement should get this far into the slack, so that it need not be chosen again.
AIM = 0.9
# If a move gained nothing, a parabola leaves a quarter of its promise on the way. This allows for more.
ON_THE_WAY = 1 / 3
# Such a move is halved at most so often, and a pass has at most so many rounds. Then the search gives up.
MAX_HALVINGS, MAX_ROUNDS = 6, 40
# Beside a peak that may be the overall extreme, the space between two sections is cut into so many parts.
PARTS = 6
# The same beside one that may be the greatest utilisation. `traffic/peaks.py` tries the same points.
CHECKED_PARTS = 16

# The t of two sections that are neighbours
Cell = tuple[float, float]


@dataclass(eq=False)
class _Guide:
    """A state's tangent, the states of its family that it speaks for, and what it says of each effect."""

    placed: Placed
    tangent: TangentLines
    factors: TrafficFactors
    members: list[int] = field(default_factory=list)

    def look_at(self, effects: Effects) -> None:
        count = len(effects.group)
        self.lines = effects.lines(self.placed, self.tangent)
        # The placement that is worst by each line, once it is asked for, and the traffic's effect there
        self.worst, self.top = [Placement()] * count, np.full(count, np.nan)
        # The slack at which it had nothing more to say of each effect
        self.closed_at = np.full(count, np.inf)

    def place(self, chosen: Array) -> None:
        traffic = self.placed.deformed.arch.structure.model.traffic
        if traffic and len(new := chosen[np.isnan(self.top[chosen])]):
            values, _, placements = Placer(self.tangent, traffic).worst(self.lines[new, None])
            self.top[new] = values[:, 0] @ self.factors
            for effect, placement in zip(new, placements, strict=True):
                self.worst[effect] = placement.only(self.factors)

    def under(self, chosen: Array | slice, placements: list[Placement]) -> Array:
        return self.tangent.under(self.lines[chosen], placements, self.factors)


class Search:
    """Fills `states`. `settled` says whether they come within `PROMISED` of any placement at the sections."""

    def __init__(self, states: States, t: Array, right: Array, only_checks: bool = False) -> None:
        """With `only_checks`, it looks only for the greatest utilisation, and keeps only its states."""
        self._states, self._track, self._only_checks = states, states.arch.structure.track, only_checks
        self._guides: list[_Guide] = []
        self.settled = True
        # The states without traffic come first.
        self._unloaded = len(states.all)
        self._look_at(t, right)
        # The effects that have a range of their own. Those that follow only count for the overall extremes.
        self._own = 0 if only_checks else len(self._effects.group)
        self._new_guides(list(range(len(states.all))))

    def run(self) -> None:
        self._show: Callable[[int], None]
        with progress("placements") as self._show:
            self._pass(FIRST_SLACK, FIRST_SLACK)
            self._pass(SLACK, SLACK)
            if not self._only_checks:
                self._look_also_at(self._beside_peaks())
            self.settled &= self._pass(SLACK, SLACK)
            if not self._only_checks:
                self._pass(SLACK, CLOSE_SLACK)
            if len(self._governing.checks):
                self._pursue_checks()
            if self._only_checks:
                self._keep_governing()
            else:
                self._mirror_extremes()
        self.settled &= all(guide.tangent.resolved for guide in self._guides)

    def _look_also_at(self, t: Array) -> None:
        effects = self._effects
        self._look_at(np.append(effects.t, t), np.append(effects.right, np.ones(len(t), bool)))

    def _look_at(self, t: Array, right: Array) -> None:
        self._effects = Effects(self._states, t, right)
        self._counts = self._effects.counts(self._states.combinations.choices, self._only_checks)
        self._shares = self._effects.shares(self._states.all[0])
        self._values = np.empty((0, len(self._effects.group)))
        self._family_best: dict[Family, Array] = {}
        self._read_new_states()
        for guide in self._guides:
            top, worst, closed_at = guide.top, guide.worst, guide.closed_at
            guide.look_at(self._effects)
            known = slice(len(top))
            guide.top[known], guide.worst[known], guide.closed_at[known] = top, worst, closed_at

    def _read_new_states(self) -> list[int]:
        known, states = len(self._values), self._states.all
        self._values = np.vstack([self._values, *map(self._effects.values, states[known:])])
        for placed, values in zip(states[known:], self._values[known:], strict=True):
            self._family_best[placed.family] = np.maximum(
                self._family_best.get(placed.family, values), values
            )
        best = np.max(
            [
                np.where(self._counts[family.combination], values, -np.inf)
                for family, values in self._family_best.items()
            ],
            axis=0,
        )
        self._best = self._counted(np.where(np.isfinite(best), best, 0))
        self._peaks = self._effects.peaks(self._best)
        counts = self._counts[[placed.family.combination for placed in states[: self._unloaded]]]
        permanent = np.where(counts, self._values[: self._unloaded], -np.inf).max(axis=0)
        capacities = self._states.arch.structure.checks.capacities
        self._governing = GreatestCheck.among(self._effects, capacities, self._best, permanent)
        return list(range(known, len(states)))

    def _counted(self, values: Array, chosen: Array | slice = slice(None)) -> Array:
        """What is reported of these values of some effects."""
        return values * np.where(values < 0, *self._shares[:, chosen])

    def _solve(self, guide: _Guide, placements: list[Placement]) -> None:
        for placement in placements:
            self._states.solve(guide.placed.family, placement)
            self._show(len(self._states.all))
        if placements:
            self._new_guides(self._adopt(guide, self._read_new_states()))

    def _adopt(self, guide: _Guide, candidates: list[int]) -> list[int]:
        """Let a guide speak for those of some states that it predicts well. Gives the others."""
        states = self._states.all
        kin = [i for i in candidates if states[i].family == guide.placed.family]
        if not kin:
            return candidates
        traffic = guide.under(slice(None), [guide.placed.placement, *(states[i].placement for i in kin)]).T
        predicted = self._values[guide.members[0]] + traffic[1:] - traffic[0]
        missed = np.abs(self._counted(predicted) - self._counted(self._values[kin]))
        adopted = np.array(kin)[
            (missed <= TRUSTED * self._peaks)[:, self._counts[guide.placed.family.combination]].all(axis=1)
        ].tolist()
        if adopted:
            better = self._values[adopted].max(axis=0) > self._values[guide.members].max(axis=0)
            guide.closed_at[better] = np.inf
            guide.members += adopted
        return [i for i in candidates if i not in adopted]

    def _new_guides(self, unguided: list[int]) -> None:
        while unguided:
            first, *unguided = unguided
            placed = self._states.all[first]
            if any(factors := self._states.combinations.choices[placed.family.combination].traffic):
                guide = _Guide(placed, TangentLines(placed), factors, [first])
                guide.look_at(self._effects)
                self._guides.append(guide)
                unguided = self._adopt(guide, unguided)

    def _to_beat(self, slack: float, close_slack: float) -> tuple[Array, Array]:
        """For each effect, the value that is reported so far, and the share by which it may be missed."""
        effects, number = self._effects, np.arange(len(self._best))
        overall = effects.overall(self._best)
        shares = np.full(len(number), slack)
        shares[: 2 * effects.reactions] = close_slack
        for sections in effects.members:
            at_sections = effects.at_sections[sections].reshape(len(sections), -1)
            highest = first_highest(self._best[at_sections], GREATEST_SHARE * self._peaks[at_sections[0]])
            shares[at_sections[highest, np.arange(len(highest))]] = close_slack
        reported = self._best.copy()
        reported[effects.faces] = reported[effects.faces].max(axis=1, keepdims=True, initial=0)
        to_beat = np.where(number < self._own, reported, overall)
        if self._only_checks:
            to_beat[self._governing.checks] = self._governing.value
        return to_beat, shares

    def _checks_to_beat(self, own_peaks: bool) -> tuple[Array, Array]:
        """Return the same for a rating, with a share of 0 for each effect that is no check.

        With `own_peaks` a contender must reach its own greatest value, to show where a peak lies between two.
        """
        governing, checks = self._governing, self._governing.checks
        to_beat = self._best.copy()
        contends = own_peaks & (governing.share > 1 - CONTENDING)
        to_beat[checks[~contends]] = governing.value[~contends]
        shares = np.zeros(len(to_beat))
        peaks = self._peaks[checks]
        slack = governing.slack * (ROUGHLY if own_peaks else 1)
        shares[checks] = np.divide(slack, peaks, out=np.zeros(len(checks)), where=peaks > 0)
        return to_beat, shares

    def _pursue_checks(self) -> None:
        """Find the greatest utilisation as closely as a rating needs it."""
        if self._states.arch.has_contact:
            self._scan()
        self._settle_checks(own_peaks=True)
        if len(between := self._beside_checks()):
            self._look_also_at(between)
        self.settled &= self._settle_checks(own_peaks=False)

    def _settle_checks(self, own_peaks: bool) -> bool:
        """Follow the checks until no contender's state promises more by a tangent of its own.

        Another state's lines peak elsewhere, above all where other bars are slack. False if it gives up.
        """
        for _ in range(MAX_ROUNDS):
            if not self._follow_promises(partial(self._checks_to_beat, own_peaks)):
                return False
            known = len(self._guides), len(self._states.all)
            for state, check in list(self._contenders()):
                if not any(guide.members[0] == state for guide in self._guides):
                    self._new_guides([state])
                for guide in [guide for guide in self._guides if guide.members[0] == state]:
                    self._climb(guide, check)
            if known == (len(self._guides), len(self._states.all)):
                return True
        return False

    def _contenders(self) -> Iterator[tuple[int, int]]:
        """Yield the top state of each hump that rivals the greatest utilisation, with its check's number.

        States with other slack bars lie on other humps, however near they are.
        """
        states, governing = self._states.all, self._governing
        counts = self._counts[[placed.family.combination for placed in states]]
        values = self._values
        forces = np.array([placed.response.ties.ravel() for placed in states])
        slack = self._states.arch.joints.tension_only & (forces <= GREATEST_SHARE * forces.max(initial=0))
        numbers: dict[bytes, int] = {}
        kinds = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in slack])
        for check in np.flatnonzero(governing.is_peak & (governing.share > 1 - RIVAL)).tolist():
            effect, value = governing.checks[check], governing.value[check]
            rivals = np.flatnonzero(counts[:, effect] & (values[:, effect] > (1 - RIVAL) * value))
            for kind in np.unique(kinds[rivals]):
                alike = rivals[kinds[rivals] == kind]
                placements = [states[i].placement for i in alike]
                for top in hump_tops(placements, values[alike, effect], GREATEST_SHARE * value, self._track):
                    yield int(alike[top]), check

    def _scan(self) -> None:
        """Solve the vehicle at even steps, wherever a contender's lines are high.

        Where other bars are slack, or other ground is left, there may be a hump that no tangent shows.
        """
        scanned = set()
        for state, check in list(self._contenders()):
            placed, effect = self._states.all[state], self._governing.checks[[check]]
            guide = next((guide for guide in self._guides if state in guide.members), None)
            if guide is None:
                continue
            moves = [
                move
                for move in crossings(placed.placement, self._track)
                if (placed.family, move.axle_x) not in scanned
            ]
            now, *moved = guide.under(effect, [placed.placement, *moves])[0]
            high = (
                self._values[state, effect] + np.array(moved) - now > SCANNED * self._governing.value[check]
            )
            moves = list(compress(moves, high))
            scanned |= {(placed.family, move.axle_x) for move in moves}
            self._solve(guide, moves)

    def _climb(self, guide: _Guide, check: int) -> None:
        """Solve the small move from a guide's own state that promises most, if it may come to govern.

        The lines' worst placement may lie on another hump, and so hide that this one rises further. A shift
        that was solved in vain leaves the shorter ones, which close in on a kink where a bar goes slack.
        """
        effect = self._governing.checks[[check]]
        family, start = guide.placed.family, guide.placed.placement
        guide.place(effect)
        moves = [start._replace(lane=guide.worst[effect[0]].lane)]
        moves = [move for move in moves if not self._states.has(family, move)]
        for way in (1, -1):
            moves += takewhile(
                lambda move: not self._states.has(family, move), shifts(start, way, self._track)
            )
        now, *moved = guide.under(effect, [start, *moves])[0]
        reach = self._values[guide.members[0], effect] + OPTIMISM * (np.array(moved) - now)
        value = self._governing.value[check]
        if reach.max(initial=-np.inf) > value + self._governing.slack[check]:
            self._solve(guide, [moves[first_highest(reach, GREATEST_SHARE * value)]])

    def _keep_governing(self) -> None:
        """Drop the states that do not give the greatest utilisation.

        With an axle on each of many sections, their envelope has as many teeth, which would hide its top.
        """
        governing, states = self._governing, self._states.all
        counts = self._counts[[placed.family.combination for placed in states]][:, governing.checks]
        reaches = self._values[:, governing.checks] >= (1 - GREATEST_SHARE) * governing.value
        if (governs := (counts & reaches).any(axis=1)).any():
            self._states.all = list(compress(states, governs))

    def _pass(self, slack: float, close_slack: float) -> bool:
        return self._follow_promises(partial(self._to_beat, slack, close_slack), slack == FIRST_SLACK)

    def _follow_promises(self, aims: Callable[[], tuple[Array, Array]], is_first: bool = False) -> bool:
        """Follow every promise beyond the `aims`, which are as from `_to_beat`. False if some are left."""
        for _ in range(MAX_ROUNDS):
            to_beat, shares = aims()
            guides = list(self._guides)
            promises = np.array([self._promises(guide, to_beat, shares) for guide in guides])
            promised = np.isfinite(promises).any(axis=0)
            if not promised.any():
                return True
            # Until the traffic has been anywhere, only the promises tell how large the peaks are.
            highest = np.where(promised, promises.max(axis=0), self._best)
            peaks = self._effects.peaks(highest) if is_first else self._peaks
            first = first_highest(promises, GREATEST_SHARE * peaks)
            for number, guide in enumerate(guides):
                limit = np.maximum(to_beat, self._best) + shares * self._peaks
                if len(chosen := np.flatnonzero((first == number) & (promises[number] > limit))):
                    self._follow(guide, chosen, shares[chosen], peaks[chosen], limit[chosen])
        return False

    def _gains(self, guide: _Guide, chosen: Array) -> tuple[Array, Array]:
        """For some effects: the guide's best state, and what its lines promise to gain from there."""
        guide.place(chosen)
        members = np.array(guide.members)
        best = first_highest(self._values[np.ix_(members, chosen)], GREATEST_SHARE * self._peaks[chosen])
        used, which = np.unique(members[best], return_inverse=True)
        now = guide.under(chosen, [self._states.all[i].placement for i in used])
        return members[best], guide.top[chosen] - now[np.arange(len(chosen)), which]

    def _promises(self, guide: _Guide, to_beat: Array, shares: Array) -> Array:
        """What each effect may reach by this guide, or −∞ if that is within the slack of what there is."""
        promises, slack = np.full(len(shares), -np.inf), shares * self._peaks
        is_open = (guide.closed_at > shares) & (shares > 0)
        asked = np.flatnonzero(is_open & self._counts[guide.placed.family.combination])
        own, family = self._values[guide.members].max(axis=0), self._family_best[guide.placed.family]
        chosen = asked[(own >= family - RIVAL * self._peaks)[asked]]
        if len(chosen):
            gains = self._gains(guide, chosen)[1]
            reach, on_the_way = (
                self._counted(own[chosen] + k * gains, chosen) for k in (OPTIMISM, ON_THE_WAY)
            )
            limit = (to_beat + slack)[chosen]
            hopeful = reach > limit
            # Where the promise was tried in vain, only the family's best state looks for a shorter move.
            doubtful = hopeful & ~((own >= family)[chosen] & (on_the_way > limit))
            hopeful[doubtful] = ~self._tried(guide, chosen[doubtful], slack[chosen[doubtful]])
            promises[chosen[hopeful]] = reach[hopeful]
        closed = asked[np.isinf(promises[asked])]
        guide.closed_at[closed] = shares[closed]
        return promises

    def _tried(self, guide: _Guide, chosen: Array, slack: Array) -> Array:
        """Whether a solved placement comes within the slack of the worst, by the guide's lines."""
        if not len(chosen):
            return np.zeros(0, bool)
        family = guide.placed.family
        solved = [placed.placement for placed in self._states.all if placed.family == family]
        near = guide.under(chosen, solved).max(axis=1) >= guide.top[chosen] - slack / OPTIMISM
        return near | [self._states.has(family, guide.worst[effect]) for effect in chosen]

    def _follow(self, guide: _Guide, chosen: Array, shares: Array, peaks: Array, limit: Array) -> None:
        """Solve few placements that, by the guide's lines, come within the slack of the worst for each."""
        tried, placements = self._tried(guide, chosen, shares * self._peaks[chosen]), list[Placement]()
        for effect, share, beyond in zip(chosen[tried], shares[tried], limit[tried], strict=True):
            if (move := self._shorter_move(guide, effect, beyond)) is not None:
                placements.append(move)
            else:
                guide.closed_at[effect] = share

        chosen, needed = chosen[~tried], (guide.top[chosen] - AIM * shares * peaks / OPTIMISM)[~tried]
        if proposed := list({guide.worst[effect].key(): guide.worst[effect] for effect in chosen}.values()):
            effects = guide.under(chosen, proposed)
            serves = effects >= np.minimum(needed, effects.max(axis=1))[:, None]
            placements += [proposed[i] for i in _covering(serves)]
        self._solve(guide, placements)

    def _shorter_move(self, guide: _Guide, effect: int, limit: float) -> Placement | None:
        """For a promise that was tried in vain: the worst placement may lie on the way to it."""
        family, only = guide.placed.family, np.array([effect])
        (best,), (gain,) = self._gains(guide, only)
        value, start, move = self._values[best, effect], self._states.all[best].placement, guide.worst[effect]
        if self._counted(value + ON_THE_WAY * gain, only) <= limit:
            return None
        for _ in range(MAX_HALVINGS):
            move = halfway(start, move, self._track)
            (gain,) = np.diff(guide.under(only, [start, move])[0])
            if self._counted(value + OPTIMISM * gain, only) <= limit:
                return None
            if not self._states.has(family, move):
                return move
        self.settled &= bool(gain <= PROMISED * self._peaks[effect])
        return None

    def _beside_peaks(self) -> Array:
        """Further sections, wherever an overall extreme may lie between two."""
        cells = set()
        for effects, reach, beside in self._sampled_peaks():
            if reach > self._best[effects].max() + CLOSE_SLACK * self._peaks[effects[0]]:
                cells |= beside
        return _inside(cells, PARTS)

    def _beside_checks(self) -> Array:
        """Further sections, wherever the greatest utilisation may lie between two."""
        governing, cells = self._governing, set()
        limits = np.full(len(self._best), np.inf)
        limits[governing.checks] = governing.value - 2 * ROUGHLY * governing.slack
        for effects, reach, beside in self._sampled_peaks():
            if reach > limits[effects].min():
                cells |= beside
        return _inside(cells, CHECKED_PARTS)

    def _sampled_peaks(self) -> Iterator[tuple[Array, float, set[Cell]]]:
        """Yield each peak along a member: its curve's effects, the most it may reach, and its two cells."""
        for sections in self._effects.members:
            t = self._effects.t[sections]
            for effects in self._effects.at_sections[sections].reshape(len(t), -1).T:
                height, peak = self._best[effects], self._peaks[effects[0]]
                for before, top, after in around_peaks(t, height, GREATEST_SHARE * peak):
                    # It rises no more than it falls on its other side.
                    reach = 2 * height[top] - min(height[before], height[after])
                    yield effects, reach, {(t[before], t[top]), (t[top], t[after])}

    def _mirror_extremes(self) -> None:
        """Solve the mirror image of each overall extreme that may have an equal before it."""
        for _ in range(MAX_ROUNDS):
            for part, sections in zip(
                self._states.arch.structure.parts[:2], self._effects.members, strict=False
            ):
                for (quantity, end), _ in np.ndenumerate(
                    self._effects.at_sections[0, : len(self._effects.quantities)]
                ):
                    self._mirror(part, sections, quantity, end)
            if not self._read_new_states():
                return

    def _mirror(self, part: Part, sections: Array, quantity: int, end: int) -> None:
        along = self._effects.at_sections[sections, quantity, end]
        near_top = self._best[along].max() - RIVAL * self._peaks[along[0]]
        rivals = self._counted(self._values[:, along], along).max(axis=1) >= near_top
        rivals &= self._counts[
            [placed.family.combination for placed in self._states.all[: len(rivals)]], along[0]
        ]
        placed, t = self._overall(part, rivals, quantity, end)
        opposite, image = part.first + part.last - t, mirrored(placed.placement, self._track)
        before, after = np.clip(self._effects.t[sections].searchsorted(opposite) + np.array([-1, 2]), 0, None)
        if t > opposite and image is not None and self._best[along[before:after]].max() >= near_top:
            for side in self._states.sides:
                self._states.solve(Family(placed.family.combination, side), image)

    def _overall(self, part: Part, rivals: Array, quantity: int, end: int) -> tuple[Placed, float]:
        """The rival with the least (0) or the greatest (1) of a quantity anywhere on a member, and that t."""
        states = [self._states.all[i] for i in np.flatnonzero(rivals)]
        column = states[0].response.quantities.index(self._effects.quantities[quantity])
        values, t = np.array([placed.extremes(part) for placed in states])[:, :, end, column].T
        heights = values if end else -values
        equal = heights >= heights.max() - equal_share(self._states.arch.tolerance) * np.abs(heights).max()
        first = int(np.where(equal, t, np.inf).argmin())
        return states[first], t[first]


def _inside(cells: set[Cell], parts: int) -> Array:
    return np.ravel([np.linspace(start, end, parts + 1)[1:-1] for start, end in sorted(cells) if start < end])


def _covering(serves: Array) -> list[int]:
    """Few columns of a table of truths, such that each row has one. Each serves the most that are left."""
    chosen, counts, left = [], serves.sum(axis=0), np.ones(len(serves), bool)
    while left.any():
        chosen.append(int(counts.argmax()))
        served = left & serves[:, chosen[-1]]
        counts, left = counts - serves[served].sum(axis=0), left & ~served
    return sorted(chosen)
