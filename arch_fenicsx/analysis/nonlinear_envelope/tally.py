"""What the solved states give to each effect."""

import numpy as np

from ...numerics.piecewise import Array
from .checks import GreatestCheck
from .effects import SearchedEffects
from .states import Family, States


class Tally:
    """The effects' values in all the states that have been read, and the greatest of them."""

    effects: SearchedEffects
    # Whether each combination has a say in each effect
    counts: Array
    # The values (states, effects), and their greatest over each family
    values: Array
    family_best: dict[Family, Array]
    # What would be reported of each effect so far, and its quantity's peak
    best: Array
    peaks: Array
    greatest_check: GreatestCheck

    def __init__(self, states: States, t: Array, right: Array, only_checks: bool) -> None:
        """The states that have been solved so far must be those without traffic."""
        self.states = states
        self._only_checks = only_checks
        self._without_traffic = slice(len(states.all))
        self._look_at(t, right)
        self._is_pursued = np.ones(self.effects.count, bool)

    def add_sections(self, t: Array, is_pursued: Array) -> None:
        """Look also at the right side of each t. Their effects come after those that there are.

        `is_pursued` says of each of these whether the traffic is to be placed for it.
        """
        self._is_pursued = np.append(self._is_pursued, is_pursued)
        self._look_at(np.append(self.effects.t, t), np.append(self.effects.right, np.ones(len(t), bool)))

    def _look_at(self, t: Array, right: Array) -> None:
        self.effects = SearchedEffects(self.states, t, right)
        self.counts = self.effects.counts(self.states.combinations.choices, self._only_checks)
        self._reported_shares = self.effects.reported_shares(self.states.all[0])
        self._table = np.empty((0, self.effects.count))
        self.values = self._table
        self.family_best = {}
        self.read_new_states()

    def read_new_states(self) -> list[int]:
        """Take in the states that were solved since the last call, and return their numbers."""
        known = len(self.values)
        new = self.states.all[known:]
        self._make_room(len(self.states.all))
        for placed, values in zip(new, self.values[known:], strict=True):
            values[:] = self.effects.values(placed)
            so_far = self.family_best.get(placed.family, values)
            self.family_best[placed.family] = np.maximum(so_far, values)
        by_family = [
            np.where(self.counts[family.combination], values, -np.inf)
            for family, values in self.family_best.items()
        ]
        best = np.max(by_family, axis=0)
        self.best = self.reported(np.where(np.isfinite(best), best, 0))
        self.peaks = self.effects.peaks(self.best)
        counts = self.counts_by_state(self._without_traffic)
        permanent = np.where(counts, self.values[self._without_traffic], -np.inf).max(axis=0)
        self.greatest_check = GreatestCheck.among(self.effects, self.best, permanent)
        return list(range(known, len(self.values)))

    def _make_room(self, states: int) -> None:
        """Give `values` so many rows. Their table grows by doubling, since it is too large to copy often."""
        if states > len(self._table):
            self._table = np.empty((2 * states, self.effects.count))
            self._table[: len(self.values)] = self.values
        self.values = self._table[:states]

    def pursued_in(self, family: Family) -> Array:
        """Return whether the traffic is placed for each effect in a family."""
        return self.counts[family.combination] & self._is_pursued

    def between_the_signs(self, family: Family) -> Array:
        """Return the most that the imperfection's sign changes of each effect's quantity, without traffic."""
        families = [placed.family for placed in self.states.all[self._without_traffic]]
        rows = [families.index(family._replace(side=side)) for side in self.states.sides]
        return self.effects.peaks(np.ptp(self.values[rows], axis=0))

    def counts_by_state(self, states: slice = slice(None)) -> Array:
        """Return whether each of some states that have been read has a say in each effect."""
        read = self.states.all[: len(self.values)]
        return self.counts[[placed.family.combination for placed in read[states]]]

    def reported(self, values: Array, effects: Array | slice = slice(None)) -> Array:
        """Return what is reported of these values of some effects."""
        shares = self._reported_shares
        return values * np.where(values < 0, shares.if_negative[effects], shares.if_positive[effects])
