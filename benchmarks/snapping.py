"""The calibration of the check for snapping: `snapping.py [FIRST_SEED LAST_SEED [KIND ...]]`.

Each random model's path is followed. One that ends well before linear buckling is loaded so that its critical
factor is just below 7, and must then be warned of. The margin is how much less load would still be in doubt.
"""

from timing import report  # isort: skip

import math
import sys
import warnings
from pathlib import Path

from arch_fenicsx import ArchError, Model, analyse
from arch_fenicsx.analysis.deformed.case import DeformedCase
from arch_fenicsx.analysis.deformed.contact import first_order
from arch_fenicsx.analysis.deformed.second_order import giving_way
from arch_fenicsx.analysis.deformed.snapping import MUCH_SOONER, may_snap
from arch_fenicsx.analysis.stability.check import TOLERANCE, factor_below
from arch_fenicsx.analysis.stability.distortion import distortions
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from slender import KINDS, scaled, slender

warnings.simplefilter("ignore", UserWarning)

CRITICAL = 6.99
# No path is followed past the load that would turn a section by this many radians, to first order.
FURTHEST = 1.5
MARGINS = (1, 1.1, 1.25, 1.5, 2)


def preload_of(tables):
    arch = ScaledArch(structure_of(Model(**tables)))
    return first_order(arch, "default", arch.structure.cases["default"])[1]


def early_critical_factor(tables):
    """Return the path's critical factor if it comes much sooner than linear buckling, or else None."""
    preload = preload_of(tables)
    linear = factor_below(math.inf, preload, TOLERANCE) or math.inf
    highest = min(MUCH_SOONER * linear, FURTHEST / next(distortions([preload])).rotation)
    preload = preload_of(scaled(tables, highest / 10))
    failure = giving_way(DeformedCase(preload.arch, preload.case, large=True), 10)
    return failure[0] * highest / 10 if failure else None


def margin(tables):
    """Return the greatest of the `MARGINS` by which the load may fall and stay in doubt, or 0 if unwarned."""
    if not any("sooner than linear buckling" in text for text in analyse(Model(**tables)).warnings):
        return 0
    distortion = next(distortions([preload_of(tables)]))
    return max((each for each in MARGINS if may_snap(distortion, CRITICAL / each)), default=1)


seeds = range(*map(int, sys.argv[1:3])) if sys.argv[1:] else range(25)
for kind in sys.argv[3:] or KINDS:
    margins = {}
    for seed in seeds:
        tables = slender(kind, seed)
        try:
            critical = early_critical_factor(tables)
        except ArchError as error:
            print(f"  {kind} {seed} is left out: {error}")
            continue
        if critical:
            margins[seed] = margin(scaled(tables, critical / CRITICAL))
    missed = [seed for seed, each in margins.items() if not each]
    report(
        f"Snapping, {kind}: {len(margins)} of {len(seeds)} give way early",
        f"unwarned {missed or 'none'}, margin {min(margins.values(), default=math.nan)}",
        "none unwarned",
        not missed,
    )
