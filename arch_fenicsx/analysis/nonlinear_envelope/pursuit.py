"""Find the greatest utilisation as closely as a rating needs it."""

from collections.abc import Iterator
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...numerics.equals import GREATEST_SHARE, first_highest
from ...numerics.piecewise import Array
from ..traffic.moves import crossings, hump_tops, shifts
from ..traffic.placement import Placement
from .between import beside_checks
from .guides import Guide, Guides
from .promises import Aims, Promises
from .tally import Tally
from .tuning import CHECKS, GUIDANCE, PATIENCE


class _Contender(NamedTuple):
    """The top state of a hump that rivals the greatest utilisation, and the number of its check."""

    state: int
    check: int


class CheckPursuit:
    """Climbs every hump of the utilisation that may be the highest."""

    def __init__(self, tally: Tally, guides: Guides, promises: Promises) -> None:
        self._tally = tally
        self._states = tally.states
        self._guides = guides
        self._promises = promises

    def run(self) -> None:
        if self._states.arch.has_contact:
            self._scan()
        self._settle(own_peaks=True)
        self._guides.add_sections(beside_checks(self._tally))
        if not self._settle(own_peaks=False):
            self._promises.settled = False

    def _aims(self, own_peaks: bool) -> Aims:
        """Return the aims of the checks. No other effect has an allowance.

        With `own_peaks` a contender must reach its own greatest value, to show where a peak lies between two.
        """
        tally = self._tally
        greatest = tally.greatest_check
        contends = own_peaks & (greatest.reached > 1 - CHECKS.contending)
        to_beat = tally.best.copy()
        to_beat[greatest.effects[~contends]] = greatest.value[~contends]
        may_miss = greatest.allowance
        if own_peaks:
            may_miss = may_miss * CHECKS.roughly
        peaks = tally.peaks[greatest.effects]
        allowances = np.zeros(tally.effects.count)
        allowances[greatest.effects] = np.divide(may_miss, peaks, out=np.zeros(len(peaks)), where=peaks > 0)
        return Aims(to_beat, allowances)

    def _settle(self, own_peaks: bool) -> bool:
        """Follow the checks until no contender promises more by its own tangent, and return whether they did.

        Another state's lines peak elsewhere, above all where other bars are slack.
        """
        for _ in range(PATIENCE.max_rounds):
            if not self._promises.follow(partial(self._aims, own_peaks)):
                return False
            guides_before = len(self._guides.all)
            states_before = len(self._states.all)
            for contender in list(self._contenders()):
                if guide := self._guides.own_guide(contender.state):
                    self._climb(guide, contender.check)
            if len(self._guides.all) == guides_before and len(self._states.all) == states_before:
                return True
        return False

    def _contenders(self) -> Iterator[_Contender]:
        """Yield the contenders. Another load model, or other slack bars, make another hump, however near."""
        greatest = self._tally.greatest_check
        counts = self._tally.counts_by_state()
        patterns = self._patterns()
        near_top = 1 - GUIDANCE.rival
        for check in np.flatnonzero(greatest.is_peak & (greatest.reached > near_top)).tolist():
            effect = greatest.effects[check]
            value = greatest.value[check]
            heights = self._tally.values[:, effect]
            rivals = np.flatnonzero(counts[:, effect] & (heights > near_top * value))
            for pattern in np.unique(patterns[rivals]):
                alike = rivals[patterns[rivals] == pattern]
                track = self._states.track_of(self._states.all[alike[0]].family)
                if track is None:
                    continue
                placements = [self._states.all[state].placement for state in alike]
                for top in hump_tops(placements, heights[alike], GREATEST_SHARE * value, track):
                    yield _Contender(int(alike[top]), check)

    def _patterns(self) -> Array:
        """Return a number for each state, which is the same where the load model and the slack bars are."""
        forces = np.array([placed.response.ties.ravel() for placed in self._states.all])
        is_slack = self._states.arch.joints.tension_only & (forces <= GREATEST_SHARE * forces.max(initial=0))
        tracks = [self._states.track_of(placed.family) for placed in self._states.all]
        patterns = [(track, row.tobytes()) for track, row in zip(tracks, is_slack, strict=True)]
        numbers: dict[tuple, int] = {}
        return np.array([numbers.setdefault(pattern, len(numbers)) for pattern in patterns])

    def _scan(self) -> None:
        """Solve the vehicle at even steps, wherever a contender's lines are high.

        Where other bars are slack, or other ground is left, there may be a hump that no tangent shows.
        """
        scanned = set()
        for state, check in list(self._contenders()):
            guide = self._guides.speaking_for(state)
            if guide is None:
                continue
            start = self._states.all[state].placement
            greatest = self._tally.greatest_check
            effects = greatest.effects[[check]]
            moves = [
                move for move in crossings(start, guide.track) if (guide.family, move.axle_x) not in scanned
            ]
            at_start, *at_moves = guide.forecast.under(effects, [start, *moves]).ravel()
            predicted = self._tally.values[state, effects] + np.array(at_moves) - at_start
            moves = list(compress(moves, predicted > CHECKS.scanned * greatest.value[check]))
            scanned |= {(guide.family, move.axle_x) for move in moves}
            self._guides.solve(guide, moves)

    def _climb(self, guide: Guide, check: int) -> None:
        """Solve the small move from a guide's own state that promises most, if it may come to govern.

        The lines' worst placement may lie on another hump, and so hide that this one rises further.
        """
        greatest = self._tally.greatest_check
        effects = greatest.effects[[check]]
        guide.forecast.place(effects)
        moves = list(self._small_moves(guide, greatest.effects[check]))
        at_start, *at_moves = guide.forecast.under(effects, [guide.placed.placement, *moves]).ravel()
        gains = np.array(at_moves) - at_start
        reach = self._tally.values[guide.own_state, effects] + GUIDANCE.optimism * gains
        value = greatest.value[check]
        if reach.max(initial=-np.inf) > value + greatest.allowance[check]:
            self._guides.solve(guide, [moves[first_highest(reach, GREATEST_SHARE * value)]])

    def _small_moves(self, guide: Guide, effect: int) -> Iterator[Placement]:
        """Yield the unsolved moves from a guide's own state: the lane at its worst, or the vehicle shifted.

        A shift that was solved in vain leaves the shorter ones, which close in on the kink where a bar goes
        slack.
        """
        start = guide.placed.placement
        with_worst_lane = start._replace(lane=guide.forecast.worst[effect].lane)
        if not self._states.has(guide.family, with_worst_lane):
            yield with_worst_lane
        for direction in (1, -1):
            for move in shifts(start, direction, guide.track):
                if self._states.has(guide.family, move):
                    break
                yield move
