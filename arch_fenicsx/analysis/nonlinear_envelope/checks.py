"""The effects that are utilisations, and how closely a rating needs the greatest of them."""

from dataclasses import dataclass

import numpy as np

from ...equals import GREATEST_SHARE
from ...piecewise import Array
from .effects import Effects

# A utilisation is pursued to this share of the traffic's part in it, which is the share that a rating misses.
MISSED = 5e-5
# That part is taken to be at least this share of the whole.
LEAST_PART = 1e-2


@dataclass(frozen=True, eq=False)
class GreatestCheck:
    """The greatest utilisation of any member or bar so far, in the units of each effect that is a check."""

    checks: Array  # the numbers of those effects
    value: Array
    slack: Array  # by how much it may be missed
    share: Array  # of it that each check has reached
    is_peak: Array  # whether a check is a bar's, or as high as at the sections beside it

    @classmethod
    def among(cls, effects: Effects, capacities: Array, best: Array, permanent: Array) -> "GreatestCheck":
        """`best` is each effect's greatest value so far, and `permanent` that without any traffic.

        An effect that no combination has a say in has the permanent value −∞.
        """
        capacity = np.zeros(len(best))
        capacity[2 * effects.reactions : 2 * effects.joints] = capacities.repeat(2)
        capacity[effects.faces] = 1
        checks = np.flatnonzero((capacity > 0) & np.isfinite(permanent))
        value = (best[checks] / capacity[checks]).max(initial=0) * capacity[checks]
        part = np.clip(value - permanent[checks], LEAST_PART * value, value)
        share = np.divide(best[checks], value, out=np.zeros(len(checks)), where=value > 0)
        return cls(checks, value, MISSED * part, share, _peaks(effects, best)[checks])


def _peaks(effects: Effects, best: Array) -> Array:
    is_peak = np.ones(len(best), bool)
    for sections in effects.members:
        faces = effects.faces[sections]
        rise = np.diff(best[faces], axis=0)
        # Along a level stretch, round-off must not make peaks. Its first section stands for it.
        level = GREATEST_SHARE * np.abs(best[faces]).max(initial=0)
        is_peak[faces[1:]] &= rise > level
        is_peak[faces[:-1]] &= rise <= level
    return is_peak
