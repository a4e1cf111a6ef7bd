"""Solve placements until no influence line promises a value that the solved ones miss by 1 % of its peak.

A tangent's influence lines say where the traffic is worst for each effect, and how much is to be gained
there. A few of those placements, which together come near every promise, are solved. A new state that the
lines predicted badly gets a tangent of its own. So a mild model needs one tangent for each combination, and
a cable needs many. Nothing here knows what makes the model nonlinear.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...equals import first_highest
from ...piecewise import Array
from ...progress import progress
from ..traffic.peaks import around_peaks
from ..traffic.placing import Placement, Placer
from .effects import Effects
from .moves import halfway, mirrored
from .states import Family, Placed, States
from .tangent import Tangent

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
    tangent: Tangent
    factor: float  # on the traffic
    members: list[int] = field(default_factory=list)

    def look_at(self, effects: Effects) -> None:
        count = len(effects.group)
        self.lines = effects.lines(self.placed, self.tangent).times(np.full(count, self.factor))
        # The placement that is worst by each line, once it is asked for, and the traffic's effect there
        self.worst, self.top = [Placement()] * count, np.full(count, np.nan)
        # The effects of which it has nothing more to say in this pass
        self.done = np.zeros(count, bool)

    def place(self, chosen: Array) -> None:
        traffic = self.placed.deformed.arch.structure.model.traffic
        if traffic and len(new := chosen[np.isnan(self.top[chosen])]):
            values, _, placements = Placer(self.tangent, traffic).worst(self.lines[new, None])
            self.top[new] = values[:, 0]
            for effect, placement in zip(new, placements, strict=True):
                self.worst[effect] = placement

    def under(self, chosen: Array | slice, placements: list[Placement]) -> Array:
        return self.tangent.under(self.lines[chosen], placements)


class Search:
    """Fills `states`. `vouches` says whether they come within `PROMISED` of any placement at the sections."""

    def __init__(self, states: States, t: Array, right: Array) -> None:
        self._states, self._axis = states, states.arch.structure.axis
        self._guides: list[_Guide] = []
        self.vouches = True
        self._look_at(t, right)
        # The effects that have a range of their own. Those that follow only count for the overall extremes.
        self._own = len(self._effects.group)
        self._new_guides(list(range(len(states.all))))

    def run(self) -> None:
        self._show: Callable[[int], None]
        with progress("placements") as self._show:
            self._pass(FIRST_SLACK, FIRST_SLACK)
            self._pass(SLACK, SLACK)
            between = self._beside_peaks()
            effects = self._effects
            self._look_at(np.append(effects.t, between), np.append(effects.right, np.ones(len(between), bool)))
            self.vouches &= self._pass(SLACK, SLACK)
            self._pass(SLACK, CLOSE_SLACK)
            self._mirror_extremes()
        self.vouches &= all(guide.tangent.resolved for guide in self._guides)

    def _look_at(self, t: Array, right: Array) -> None:
        self._effects = Effects(self._states.arch, t, right)
        self._shares = self._effects.shares(self._states.all[0])
        self._values = np.empty((0, len(self._effects.group)))
        self._read_new_states()
        for guide in self._guides:
            top, worst, done = guide.top, guide.worst, guide.done
            guide.look_at(self._effects)
            guide.top[: len(top)], guide.worst[: len(top)], guide.done[: len(top)] = top, worst, done

    def _read_new_states(self) -> list[int]:
        known, states = len(self._values), self._states.all
        self._values = np.vstack([self._values, *map(self._effects.values, states[known:])])
        self._best = self._counted(self._values.max(axis=0))
        self._peaks = self._effects.peaks(self._best)
        return list(range(known, len(states)))

    def _counted(self, values: Array, chosen: Array | slice = slice(None)) -> Array:
        """What is reported of these values of some effects."""
        return values * np.where(values < 0, *self._shares[:, chosen])

    def _solve(self, guide: _Guide, placements: list[Placement]) -> None:
        for placement in placements:
            self._states.solve(guide.placed.family, placement)
            self._show(len(self._states.all))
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
        adopted = np.array(kin)[(missed <= TRUSTED * self._peaks).all(axis=1)].tolist()
        guide.members += adopted
        return [i for i in candidates if i not in adopted]

    def _new_guides(self, unguided: list[int]) -> None:
        while unguided:
            first, *unguided = unguided
            placed = self._states.all[first]
            if factor := float(self._states.combinations.traffic[placed.family.combination]):
                guide = _Guide(placed, Tangent(placed), factor, [first])
                guide.look_at(self._effects)
                self._guides.append(guide)
                unguided = self._adopt(guide, unguided)

    def _family(self, family: Family) -> list[int]:
        return [i for i, placed in enumerate(self._states.all) if placed.family == family]

    def _to_beat(self, slack: float, close_slack: float) -> tuple[Array, Array]:
        """For each effect, the value that is reported so far, and the share by which it may be missed."""
        effects, number = self._effects, np.arange(len(self._best))
        overall = effects.overall(self._best)
        shares = np.full(len(number), slack)
        shares[: 2 * effects.reactions] = close_slack
        at_sections = effects.at_sections.reshape(len(effects.t), -1)
        highest = first_highest(self._best[at_sections], EQUAL * self._peaks[at_sections[0]])
        shares[at_sections[highest, np.arange(len(highest))]] = close_slack
        return np.where(number < self._own, self._best, overall), shares

    def _pass(self, slack: float, close_slack: float) -> bool:
        """Follow every promise beyond the slack. False if some are left."""
        for guide in self._guides:
            guide.done[:] = False
        for _ in range(MAX_ROUNDS):
            to_beat, shares = self._to_beat(slack, close_slack)
            guides = list(self._guides)
            promises = np.array([self._promises(guide, to_beat + shares * self._peaks) for guide in guides])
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
                    self._follow(guide, chosen, (shares * peaks)[chosen], limit[chosen])
        return False

    def _gains(self, guide: _Guide, chosen: Array) -> tuple[Array, Array]:
        """For some effects: the guide's best state, and what its lines promise to gain from there."""
        guide.place(chosen)
        members = np.array(guide.members)
        best = first_highest(self._values[np.ix_(members, chosen)], EQUAL * self._peaks[chosen])
        used, which = np.unique(members[best], return_inverse=True)
        now = guide.under(chosen, [self._states.all[i].placement for i in used])
        return members[best], guide.top[chosen] - now[np.arange(len(chosen)), which]

    def _promises(self, guide: _Guide, limit: Array) -> Array:
        """What each effect may reach by this guide, or −∞ if that is not beyond the limit."""
        promises = np.full(len(limit), -np.inf)
        own, family = (
            self._values[states].max(axis=0) for states in (guide.members, self._family(guide.placed.family))
        )
        guide.done |= own < family - RIVAL * self._peaks
        if len(chosen := np.flatnonzero(~guide.done)):
            reach = self._counted(own[chosen] + OPTIMISM * self._gains(guide, chosen)[1], chosen)
            guide.done[chosen] = reach <= limit[chosen]
            promises[chosen] = np.where(guide.done[chosen], -np.inf, reach)
        return promises

    def _follow(self, guide: _Guide, chosen: Array, slack: Array, limit: Array) -> None:
        """Solve few placements that, by the guide's lines, come within the slack of the worst for each."""
        family = self._family(guide.placed.family)
        solved = [self._states.all[i].placement for i in family]
        needed = guide.top[chosen] - slack / OPTIMISM
        tried = guide.under(chosen, solved).max(axis=1) >= needed
        placements = self._shorter_moves(guide, chosen[tried], limit[tried]) if tried.any() else []

        chosen, needed = chosen[~tried], (guide.top[chosen] - AIM * slack / OPTIMISM)[~tried]
        proposed = list({guide.worst[effect].key(): guide.worst[effect] for effect in chosen}.values())
        if proposed:
            effects = guide.under(chosen, proposed)
            serves = effects >= np.minimum(needed, effects.max(axis=1))[:, None]
            placements += [proposed[i] for i in _covering(serves)]
            guide.done[chosen] = [self._states.has(guide.placed.family, guide.worst[i]) for i in chosen]
        self._solve(guide, placements)

    def _shorter_moves(self, guide: _Guide, chosen: Array, limit: Array) -> list[Placement]:
        """For effects whose promise has been tried in vain: the worst placement may lie on the way to it."""
        family, moves = guide.placed.family, {}
        best, gains = self._gains(guide, chosen)
        values = self._values[best, chosen]
        leads = values >= self._values[np.ix_(self._family(family), chosen)].max(axis=0)
        hopeful = leads & (self._counted(values + ON_THE_WAY * gains, chosen) > limit)
        guide.done[chosen] = True
        for effect, state, value, beyond in zip(*(a[hopeful] for a in (chosen, best, values, limit)), strict=True):
            start, move = self._states.all[state].placement, guide.worst[effect]
            for _ in range(MAX_HALVINGS):
                move = halfway(start, move, self._axis)
                (gain,) = np.diff(guide.under(effect[None], [start, move])[0])
                if self._counted(value + OPTIMISM * gain, effect) <= beyond:
                    break
                if not self._states.has(family, move):
                    moves[move.key()], guide.done[effect] = move, False
                    break
            else:
                self.vouches &= bool(gain <= PROMISED * self._peaks[effect])
        return list(moves.values())

    def _beside_peaks(self) -> Array:
        """Further sections, wherever an overall extreme may lie between two."""
        t, cells = self._effects.t, set()
        for effects in self._effects.at_sections.reshape(len(t), -1).T:
            height, peak = self._best[effects], self._peaks[effects[0]]
            for before, top, after in around_peaks(t, height, EQUAL * peak):
                # It rises no more than it falls on its other side.
                if 2 * height[top] - min(height[before], height[after]) > height.max() + CLOSE_SLACK * peak:
                    cells |= {(t[before], t[top]), (t[top], t[after])}
        inner = [np.linspace(start, end, PARTS + 1)[1:-1] for start, end in sorted(cells) if start < end]
        return np.ravel(inner)

    def _mirror_extremes(self) -> None:
        """Solve the mirror image of each overall extreme that may have an equal, so that the first is found."""
        effects, states = self._effects, self._states
        opposite = np.abs(effects.t[:, None] + effects.t - 1) < 1e-9
        for _ in range(MAX_ROUNDS):
            for along in effects.at_sections.reshape(len(effects.t), -1).T:
                top = int(self._best[along].argmax())
                placed = states.all[int(self._values[:, along[top]].argmax())]
                image = mirrored(placed.placement, self._axis)
                enough = self._best[along[top]] - PROMISED * self._peaks[along[top]]
                if image and (self._best[along[opposite[top]]] >= enough).any():
                    for side in states.sides:
                        states.solve(Family(placed.family.combination, side), image)
            if not self._read_new_states():
                return


def _covering(serves: Array) -> list[int]:
    """Few columns of a table of truths, such that each row has one. Each serves the most that are left."""
    chosen, counts, left = [], serves.sum(axis=0), np.ones(len(serves), bool)
    while left.any():
        chosen.append(int(counts.argmax()))
        served = left & serves[:, chosen[-1]]
        counts, left = counts - serves[served].sum(axis=0), left & ~served
    return sorted(chosen)
