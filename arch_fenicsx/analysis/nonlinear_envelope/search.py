"""Solve placements until no influence line promises a value that the solved ones miss by 1 % of its peak.

A tangent's influence lines say where the traffic is worst for each effect, and how much is to be gained
there. A few of those placements, which together come near every promise, are solved. A new state that the
lines predicted badly gets a tangent of its own. So a mild model needs one tangent for each combination, and
a cable needs many. Nothing here knows what makes the model nonlinear.
"""

from collections.abc import Mapping
from functools import partial
from itertools import compress

import numpy as np

from ...numerics.equals import GREATEST_SHARE, first_highest
from ...numerics.piecewise import Array
from ...progress import progress
from ..traffic.placement import Placement
from .between import beside_extremes
from .guides import Guides
from .mirroring import mirror_extremes
from .promises import Aims, Promises
from .pursuit import CheckPursuit
from .states import States
from .tally import Tally
from .tuning import ALLOWANCES


class Search:
    """Fills `states`. `settled` then says whether they come within 1 % of any placement, at the sections."""

    def __init__(self, states: States, t: Array, right: Array, only_checks: bool = False) -> None:
        """With `only_checks`, it looks only for the greatest utilisation, and keeps only its states."""
        self._states = states
        self._only_checks = only_checks
        self._tally = Tally(states, t, right, only_checks)
        # So many effects have a range of their own. Any further ones only count for the overall extremes.
        self._with_own_range = 0 if only_checks else self._tally.effects.count
        self.settled = True

    def run(self, starts: Mapping[str, Placement]) -> None:
        """`starts` are placements that are solved first, by the label of their choice."""
        tally = self._tally
        rough = partial(self._aims, ALLOWANCES.first_pass, ALLOWANCES.first_pass)
        usual = partial(self._aims, ALLOWANCES.usual, ALLOWANCES.usual)
        close = partial(self._aims, ALLOWANCES.usual, ALLOWANCES.close)
        with progress("placements") as show:
            guides = Guides(tally, show)
            for guide in list(guides.all):
                label = self._states.combinations.choices[guide.family.combination].label
                if label in starts:
                    guides.solve(guide, [starts[label]])
            promises = Promises(tally, guides)
            promises.follow(rough, is_first_pass=True)
            promises.follow(usual)
            if not self._only_checks:
                guides.add_sections(beside_extremes(tally))
            if not promises.follow(usual):
                promises.settled = False
            if not self._only_checks:
                promises.follow(close)
            if len(tally.greatest_check.effects):
                CheckPursuit(tally, guides, promises).run()
            if self._only_checks:
                self._keep_governing()
            else:
                mirror_extremes(tally)
        self.settled = promises.settled and all(guide.forecast.resolved for guide in guides.all)

    def _aims(self, allowance: float, for_quoted: float) -> Aims:
        """Return the values that are reported so far. The reactions and the overall extremes are quoted."""
        tally = self._tally
        effects = tally.effects
        allowances = np.full(effects.count, allowance)
        allowances[effects.reactions] = for_quoted
        for sections in effects.members:
            curves = effects.at_sections[sections].reshape(len(sections), -1)
            highest = first_highest(tally.best[curves], GREATEST_SHARE * tally.peaks[curves].max(axis=0))
            allowances[curves[highest, np.arange(len(highest))]] = for_quoted

        # Of a section's faces, only the greatest is reported.
        at_own_section = tally.best.copy()
        at_own_section[effects.faces] = tally.best[effects.faces].max(axis=1, keepdims=True, initial=0)
        has_own_range = np.arange(effects.count) < self._with_own_range
        to_beat = np.where(has_own_range, at_own_section, effects.overall(tally.best))
        if self._only_checks:
            to_beat[tally.greatest_check.effects] = tally.greatest_check.value
        return Aims(to_beat, allowances)

    def _keep_governing(self) -> None:
        """Drop the states that do not give the greatest utilisation.

        With an axle on each of many sections, their envelope has as many teeth, which would hide its top.
        """
        greatest = self._tally.greatest_check
        counts = self._tally.counts_by_state()[:, greatest.effects]
        reaches = self._tally.values[:, greatest.effects] >= (1 - GREATEST_SHARE) * greatest.value
        governs = (counts & reaches).any(axis=1)
        if governs.any():
            self._states.all = list(compress(self._states.all, governs))
