"""Follow what the guides promise: solve the placements at which their lines give more than there is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...numerics.equals import GREATEST_SHARE, first_highest
from ...numerics.piecewise import Array
from ..traffic.moves import halfway
from ..traffic.placement import Placement, distinct
from .guides import Guide, Guides
from .tally import Tally
from .tuning import ALLOWANCES, GUIDANCE, PATIENCE


class Aims(NamedTuple):
    """What a promise must exceed to be followed, for each effect."""

    to_beat: Array
    # As a share of the quantity's peak. An effect with no allowance is not pursued.
    allowances: Array


class Promises:
    """`settled` becomes false if a gain of more than the envelope may miss has to be given up."""

    def __init__(self, tally: Tally, guides: Guides) -> None:
        self._tally = tally
        self._states = tally.states
        self._guides = guides
        self._on_the_way = GUIDANCE.on_the_way
        if self._states.arch.joints.tension_only.any():
            self._on_the_way = GUIDANCE.on_the_way_to_a_kink
        self.settled = True

    def follow(self, current_aims: Callable[[], Aims], is_first_pass: bool = False) -> bool:
        """Follow every promise beyond the aims, in rounds, and return whether none is left."""
        tally = self._tally
        for _ in range(PATIENCE.max_rounds):
            aims = current_aims()
            guides = list(self._guides.all)
            promises = np.array([self._promises_of(guide, aims) for guide in guides])
            is_promised = np.isfinite(promises).any(axis=0)
            if not is_promised.any():
                return True
            peaks = tally.peaks
            if is_first_pass:
                # Until the traffic has been anywhere, only the promises tell how large the peaks are.
                peaks = tally.effects.peaks(np.where(is_promised, promises.max(axis=0), tally.best))
            most_promising = first_highest(promises, GREATEST_SHARE * peaks)
            for number, guide in enumerate(guides):
                limits = np.maximum(aims.to_beat, tally.best) + aims.allowances * tally.peaks
                effects = np.flatnonzero((most_promising == number) & (promises[number] > limits))
                if len(effects):
                    self._follow_guide(guide, effects, aims.allowances, peaks, limits)
        return False

    def _promises_of(self, guide: Guide, aims: Aims) -> Array:
        """Return what each effect may reach by a guide, or −∞ if that is within the allowance of its aim."""
        tally = self._tally
        promises = np.full(tally.effects.count, -np.inf)
        is_open = (guide.closed_at > aims.allowances) & (aims.allowances > 0)
        asked = np.flatnonzero(is_open & tally.pursued_in(guide.family))
        own_best = tally.values[np.ix_(guide.states, asked)].max(axis=0)
        family_best = tally.family_best[guide.family]
        is_rival = own_best >= (family_best - GUIDANCE.rival * tally.peaks)[asked]
        effects = asked[is_rival]
        if len(effects):
            start = own_best[is_rival]
            _, gains = self._gains(guide, effects)
            reach = tally.reported(start + GUIDANCE.optimism * gains, effects)
            on_the_way = tally.reported(start + self._on_the_way * gains, effects)
            may_miss = (aims.allowances * tally.peaks)[effects]
            limits = aims.to_beat[effects] + may_miss
            is_hopeful = reach > limits
            # Where the promise was tried in vain, only the family's best state looks for a shorter move.
            may_shorten = (start >= family_best[effects]) & (on_the_way > limits)
            in_doubt = is_hopeful & ~may_shorten
            is_hopeful[in_doubt] = ~self._was_tried(guide, effects[in_doubt], may_miss[in_doubt])
            promises[effects[is_hopeful]] = reach[is_hopeful]
        closed = asked[np.isinf(promises[asked])]
        guide.closed_at[closed] = aims.allowances[closed]
        return promises

    def _gains(self, guide: Guide, effects: Array) -> tuple[Array, Array]:
        """Return the guide's best state for each of some effects, and what its lines promise from there."""
        guide.forecast.place(effects)
        states = np.array(guide.states)
        values = self._tally.values[np.ix_(states, effects)]
        best = states[first_highest(values, GREATEST_SHARE * self._tally.peaks[effects])]
        starts, start_of_effect = np.unique(best, return_inverse=True)
        at_starts = guide.forecast.under(effects, [self._states.all[state].placement for state in starts])
        return best, guide.forecast.top[effects] - at_starts[np.arange(len(effects)), start_of_effect]

    def _was_tried(self, guide: Guide, effects: Array, may_miss: Array) -> Array:
        """Return whether a solved placement comes near enough to the worst for each effect, by the lines."""
        if not len(effects):
            return np.zeros(0, bool)
        solved = [placed.placement for placed in self._states.all if placed.family == guide.family]
        reached = guide.forecast.under(effects, solved).max(axis=1)
        is_near = reached >= guide.forecast.top[effects] - may_miss / GUIDANCE.optimism
        return is_near | [self._states.has(guide.family, guide.forecast.worst[effect]) for effect in effects]

    def _follow_guide(
        self, guide: Guide, effects: Array, allowances: Array, peaks: Array, limits: Array
    ) -> None:
        """Solve a few placements that, by a guide's lines, come near the worst for each of some effects.

        The other arrays have an entry for every effect.
        """
        tally = self._tally
        was_tried = self._was_tried(guide, effects, (allowances * tally.peaks)[effects])
        untried = effects[~was_tried]
        if len(untried):
            forecast = guide.forecast
            needed = (forecast.top - GUIDANCE.aim * allowances * peaks / GUIDANCE.optimism)[untried]
            proposed = distinct([forecast.worst[effect] for effect in untried])
            values = forecast.under(untried, proposed)
            serves = values >= np.minimum(needed, values.max(axis=1))[:, None]
            self._guides.solve(guide, [proposed[number] for number in _covering(serves)])

        # Each is solved at once, since it may serve the next effects too.
        for effect in effects[was_tried]:
            limit = max(limits[effect], tally.best[effect] + allowances[effect] * tally.peaks[effect])
            move = self._shorter_move(guide, effect, limit)
            if move is None:
                guide.closed_at[effect] = allowances[effect]
            else:
                self._guides.solve(guide, [move])

    def _shorter_move(self, guide: Guide, effect: int, limit: float) -> Placement | None:
        """Return a placement on the way to one that was promised and tried in vain, if one may be worse."""
        tally = self._tally
        effects = np.array([effect])
        (best,), (gain,) = self._gains(guide, effects)
        value = tally.values[best, effect]
        if tally.reported(value + self._on_the_way * gain, effects) <= limit:
            return None
        start = self._states.all[best]
        move = guide.forecast.worst[effect]
        for _ in range(PATIENCE.max_halvings):
            move = halfway(start.placement, move, guide.track)
            nearby = self._states.around(move, start, GUIDANCE.stand_in_distance)
            (under,) = guide.forecast.under(effects, [start.placement, move, *nearby])
            gain, *gains_nearby = under[1:] - under[0]
            if tally.reported(value + GUIDANCE.optimism * gain, effects) <= limit:
                return None
            has_a_stand_in = any(other >= GUIDANCE.stand_in_gain * gain for other in gains_nearby)
            if not (has_a_stand_in or self._states.has(guide.family, move)):
                return move
        if gain > ALLOWANCES.in_all * tally.peaks[effect]:
            self.settled = False
        return None


def _covering(serves: Array) -> list[int]:
    """Return a few columns of a table of truths, such that each row is true in one of them.

    Each column in its turn is the first that serves the most of the rows that are left.
    """
    chosen = []
    served_counts = serves.sum(axis=0)
    is_left = np.ones(len(serves), bool)
    while is_left.any():
        column = int(first_highest(served_counts, 0))
        chosen.append(column)
        is_served = is_left & serves[:, column]
        served_counts = served_counts - serves[is_served].sum(axis=0)
        is_left &= ~is_served
    return sorted(chosen)
