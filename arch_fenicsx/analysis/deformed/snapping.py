"""The check that a load does not snap a structure well below its buckling factor, as it does a shallow arch.

Linear buckling takes the shape, the axial forces, the taut bars and the contact to stay as they start. The
path is followed only where the first correction for large displacements puts one of those in doubt.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from ...errors import ArchError, is_machine_fault, reason
from ...progress import progress
from ...results.quantities import IN_PLANE
from ...results.stability import SAFE, Snap, StabilityCheck
from ..stability.check import TOLERANCE, factor_below
from ..stability.distortion import Distortion, distortions
from ..stability.preload import SolvedPreload
from ..stability.screen import suspects
from .case import DeformedCase
from .second_order import giving_way

# No critical point below this factor goes unnoticed. Between it and `SAFE`, one may.
CERTAIN = 7
# Beside a warning of buckling, a snap is news if it comes at less than this share of that factor, or below 1.
MUCH_SOONER = CERTAIN / SAFE


class Bounds(NamedTuple):
    """The distortion that leaves no doubt. `benchmarks/snapping.py` measures the margin in these."""

    # The path of x = λ + ax² folds at a correction of 0.25. A shallow arch gains 0.2 in compression by then.
    softening: float = 0.12
    compression: float = 0.1
    # At 1 a bar is slack, or the arch has left a stretch of ground. Higher orders may bring that sooner.
    release: float = 0.5
    # The rotation over the turn of the axis, beyond which the shape is another and the correction no guide
    reshaping: float = 0.2
    # In radians. A deck that sags far draws its columns out of plumb, and no longer holds them.
    added_rotation: float = 0.04
    # By Koiter's law, a distortion d lowers the critical factor by at most 1 + sensitivity √d.
    sensitivity: float = 10


BOUNDS = Bounds()


def snaps(preloads: Mapping[str, SolvedPreload], buckling: StabilityCheck) -> StabilityCheck:
    """Return the critical points of the paths that the check of `buckling` would hide."""
    found = {}
    unchecked = {}
    names = list(_in_doubt(preloads, buckling))
    with progress("load paths", len(names)) as show:
        for done, name in enumerate(names, 1):
            preload = preloads[name]
            known = buckling.low(IN_PLANE).get(name)
            highest = SAFE if known is None else max(MUCH_SOONER * known, 1)
            try:
                if failure := giving_way(DeformedCase(preload.arch, preload.case, large=True), highest):
                    found[name] = Snap(*failure)
            except ArchError as error:
                if is_machine_fault(error):
                    raise
                if known is None:
                    unchecked[name] = reason(error)
            show(done)
    return StabilityCheck(unchecked=unchecked, snaps=found)


def _in_doubt(preloads: Mapping[str, SolvedPreload], buckling: StabilityCheck) -> Iterator[str]:
    """Yield the name of each preload whose path must be followed."""
    low = buckling.low(IN_PLANE)
    standing = [name for name in preloads if low.get(name, SAFE) > 1 and name not in buckling.unchecked]
    for _, group in groupby(standing, lambda name: preloads[name].solved):
        names = list(group)
        for name, distortion in zip(names, distortions([preloads[name] for name in names]), strict=True):
            factor = MUCH_SOONER * low.get(name, SAFE)
            # So near to buckling, the least distortion may bring the critical point below 1.
            if factor < 1 or may_snap(distortion, factor):
                yield name


def may_snap(distortion: Distortion, factor: float) -> bool:
    """Return whether the path may end below a factor that is `MUCH_SOONER` than linear buckling, or more."""
    preload = distortion.preload
    compression = factor * distortion.compression
    reshaping = factor * distortion.rotation / (preload.arch.structure.axis.turn or 1)
    if compression > BOUNDS.compression or factor * distortion.release > BOUNDS.release:
        return True
    added_rotation = factor**2 * distortion.added_rotation
    if (reshaping > BOUNDS.reshaping or added_rotation > BOUNDS.added_rotation) and preload.compresses:
        return True
    softens = factor * distortion.softening > BOUNDS.softening
    if not softens and factor * distortion.member_compression <= BOUNDS.compression:
        return False
    needed = factor * (1 + BOUNDS.sensitivity * math.sqrt(max(compression, reshaping)))
    return _may_buckle(distortion.corrected(factor), needed)


def _may_buckle(preload: SolvedPreload, factor: float) -> bool:
    """Return whether a preload buckles below this factor, or cannot be checked."""
    assert preload.solved
    try:
        if not preload.arch.has_contact and not suspects([preload], preload.solved.solved.factored, factor):
            return False
        return factor_below(factor, preload, TOLERANCE) is not None
    except ArchError as error:
        if is_machine_fault(error):
            raise
        return True
