"""The effects that are utilisations, and how closely a rating needs the greatest of them."""

from dataclasses import dataclass

import numpy as np

from ...numerics.equals import GREATEST_SHARE
from ...numerics.piecewise import Array
from .effects import SearchedEffects
from .tuning import CHECKS


@dataclass(frozen=True, eq=False)
class GreatestCheck:
    """The greatest utilisation of any member or bar so far. Each array has an entry for each check."""

    effects: Array  # the number of the check's effect
    value: Array  # the greatest utilisation, in the units of that effect
    allowance: Array  # by how much that value may be missed
    reached: Array  # the share of that value which the check has reached
    is_peak: Array  # whether the check is a bar's, or as high as at the sections beside it

    @classmethod
    def among(cls, effects: SearchedEffects, best: Array, permanent: Array) -> "GreatestCheck":
        """Find it from each effect's greatest value so far, and its greatest without any traffic.

        An effect that no combination has a say in has the permanent value −∞.
        """
        checks = np.flatnonzero((effects.capacities > 0) & np.isfinite(permanent))
        capacities = effects.capacities[checks]
        value = (best[checks] / capacities).max(initial=0) * capacities
        of_traffic = np.clip(value - permanent[checks], CHECKS.least_part * value, value)
        return cls(
            effects=checks,
            value=value,
            allowance=CHECKS.missed * of_traffic,
            reached=np.divide(best[checks], value, out=np.zeros(len(checks)), where=value > 0),
            is_peak=_is_peak(effects, best)[checks],
        )


def _is_peak(effects: SearchedEffects, best: Array) -> Array:
    """Return False for each face that is higher at a section beside its own, and True for all else."""
    is_peak = np.ones(len(best), bool)
    for sections in effects.members:
        faces = effects.faces[sections]
        rise = np.diff(best[faces], axis=0)
        # Along a level stretch, round-off must not make peaks. Its first section stands for it.
        level = GREATEST_SHARE * np.abs(best[faces]).max(initial=0)
        is_peak[faces[1:]] &= rise > level
        is_peak[faces[:-1]] &= rise <= level
    return is_peak
