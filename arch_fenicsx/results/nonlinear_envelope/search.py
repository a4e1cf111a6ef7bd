"""Solve placements until no influence line promises a value that the solved ones miss by 1 % of its peak.

A tangent's influence lines say where the traffic is worst for each effect, and how much is to be gained
there. A few of those placements, which together come near every promise, are solved. A new state that the
lines predicted badly gets a tangent of its own. So a mild model needs one tangent for each combination, and
a cable needs many. Nothing here knows what makes the model nonlinear.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...equals import equal_share, first_highest
from ...model.combinations import TrafficFactors
from ...model.parts import Part
from ...piecewise import Array
from ...progress import progress
from ..traffic.peaks import around_peaks
from ..traffic.placement import Placement
from ..traffic.placing import Placer
from .effects import Effects
from .moves import halfway, mirrored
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
# Promises this near are equal, and the first is followed, so that round-off does not steer the search.
EQUAL = 1e-6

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
        """With `only_checks`, it looks for nothing but the greatest utilisation."""
        self._states, self._track, self._only_checks = states, states.arch.structure.track, only_checks
        self._guides: list[_Guide] = []
        self.settled = True
        self._look_at(t, right)
        # The effects that have a range of their own. Those that follow only count for the overall extremes.
        self._own = 0 if only_checks else len(self._effects.group)
        self._new_guides(list(range(len(states.all))))

    def run(self) -> None:
        self._show: Callable[[int], None]
        with progress("placements") as self._show:
            self._pass(FIRST_SLACK, FIRST_SLACK)
            self._pass(SLACK, SLACK)
            between, effects = self._beside_peaks(), self._effects
            self._look_at(
                np.append(effects.t, between), np.append(effects.right, np.ones(len(between), bool))
            )
            self.settled &= self._pass(SLACK, SLACK)
            self._pass(SLACK, CLOSE_SLACK)
            if not self._only_checks:
                self._mirror_extremes()
        self.settled &= all(guide.tangent.resolved for guide in self._guides)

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
            highest = first_highest(self._best[at_sections], EQUAL * self._peaks[at_sections[0]])
            shares[at_sections[highest, np.arange(len(highest))]] = close_slack
        reported = self._best.copy()
        reported[effects.faces] = reported[effects.faces].max(axis=1, keepdims=True, initial=0)
        return np.where(number < self._own, reported, overall), shares

    def _pass(self, slack: float, close_slack: float) -> bool:
        """Follow every promise beyond the slack. False if some are left."""
        for _ in range(MAX_ROUNDS):
            to_beat, shares = self._to_beat(slack, close_slack)
            guides = list(self._guides)
            promises = np.array([self._promises(guide, to_beat, shares) for guide in guides])
            promised = np.isfinite(promises).any(axis=0)
            if not promised.any():
                return True
            # Until the traffic has been anywhere, only the promises tell how large the peaks are.
            highest = np.where(promised, promises.max(axis=0), self._best)
            peaks = self._effects.peaks(highest) if slack == FIRST_SLACK else self._peaks
            first = first_highest(promises, EQUAL * peaks)
            for number, guide in enumerate(guides):
                limit = np.maximum(to_beat, self._best) + shares * self._peaks
                if len(chosen := np.flatnonzero((first == number) & (promises[number] > limit))):
                    self._follow(guide, chosen, shares[chosen], peaks[chosen], limit[chosen])
        return False

    def _gains(self, guide: _Guide, chosen: Array) -> tuple[Array, Array]:
        """For some effects: the guide's best state, and what its lines promise to gain from there."""
        guide.place(chosen)
        members = np.array(guide.members)
        best = first_highest(self._values[np.ix_(members, chosen)], EQUAL * self._peaks[chosen])
        used, which = np.unique(members[best], return_inverse=True)
        now = guide.under(chosen, [self._states.all[i].placement for i in used])
        return members[best], guide.top[chosen] - now[np.arange(len(chosen)), which]

    def _promises(self, guide: _Guide, to_beat: Array, shares: Array) -> Array:
        """What each effect may reach by this guide, or −∞ if that is within the slack of what there is."""
        promises, slack = np.full(len(shares), -np.inf), shares * self._peaks
        asked = np.flatnonzero((guide.closed_at > shares) & self._counts[guide.placed.family.combination])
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
        for sections in self._effects.members:
            t = self._effects.t[sections]
            for effects in self._effects.at_sections[sections].reshape(len(t), -1).T:
                height, peak = self._best[effects], self._peaks[effects[0]]
                for before, top, after in around_peaks(t, height, EQUAL * peak):
                    # It rises no more than it falls on its other side.
                    if (
                        2 * height[top] - min(height[before], height[after])
                        > height.max() + CLOSE_SLACK * peak
                    ):
                        cells |= {(t[before], t[top]), (t[top], t[after])}
        inner = [np.linspace(start, end, PARTS + 1)[1:-1] for start, end in sorted(cells) if start < end]
        return np.ravel(inner)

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


def _covering(serves: Array) -> list[int]:
    """Few columns of a table of truths, such that each row has one. Each serves the most that are left."""
    chosen, counts, left = [], serves.sum(axis=0), np.ones(len(serves), bool)
    while left.any():
        chosen.append(int(counts.argmax()))
        served = left & serves[:, chosen[-1]]
        counts, left = counts - serves[served].sum(axis=0), left & ~served
    return sorted(chosen)
