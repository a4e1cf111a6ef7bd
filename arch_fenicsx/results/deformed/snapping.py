"""The check that a load does not snap the arch well below its buckling factor, as it does a shallow one.

The path is followed only where the first correction for large displacements leaves that in doubt. The bounds
below hold, with a margin, on 500 random arches and frames of all depths whose paths were followed.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

from ...errors import ArchError, is_machine_fault, reason
from ...progress import progress
from ..stability.check import TOLERANCE, factor_below
from ..stability.distortion import distortion
from ..stability.preload import Carried
from ..stability.verdict import SAFE, Verdict
from .case import DeformedCase
from .second_order import giving_way

# No critical point below this factor goes unnoticed. Between it and `SAFE`, one may.
CERTAIN = 7
# An arch that snaps has softened by about a quarter, or gained about a fifth in compression.
SOFTENED, COMPRESSED = 0.12, 0.1
# A distortion d below `COMPRESSED` lowers the critical factor by at most 1 + SENSITIVITY √d.
SENSITIVITY = 10
# Beside a warning of buckling, a snap is news if it comes at less than this share of that factor, or below 1.
MUCH_SOONER = 0.7


def snaps(preloads: Mapping[str, Carried], buckling: Verdict) -> Verdict:
    """The critical points of the paths that the verdict on `buckling` would hide."""
    found, unchecked = {}, {}
    names = list(_in_doubt(preloads, buckling))
    with progress("load paths", len(names)) as show:
        for done, name in enumerate(names, 1):
            preload, known = preloads[name], buckling.low.get(name)
            highest = SAFE if known is None else max(MUCH_SOONER * known, 1)
            try:
                if failure := giving_way(DeformedCase(preload.arch, preload.case, large=True), highest):
                    found[name] = failure
            except ArchError as error:
                if is_machine_fault(error):
                    raise
                if known is None:
                    unchecked[name] = reason(error)
            show(done)
    return Verdict(unchecked=unchecked, snaps=found)


def _in_doubt(preloads: Mapping[str, Carried], buckling: Verdict) -> Iterator[str]:
    standing = [
        name for name in preloads if buckling.low.get(name, SAFE) > 1 and name not in buckling.unchecked
    ]
    for _, group in groupby(standing, lambda name: preloads[name].solved):
        names = list(group)
        for name, *measures in zip(names, *distortion([preloads[name] for name in names]), strict=True):
            known = buckling.low.get(name)
            rotation, compression, softening = (min(CERTAIN, known or SAFE) * size for size in measures)
            if compression > COMPRESSED:
                yield name
            elif known is None and softening > SOFTENED:
                turn = preloads[name].arch.structure.axis.turn
                distorted = max(compression, rotation / (turn or 1))
                needed = CERTAIN * (1 + SENSITIVITY * math.sqrt(distorted))
                if distorted > COMPRESSED or factor_below(needed, preloads[name], TOLERANCE):
                    yield name
