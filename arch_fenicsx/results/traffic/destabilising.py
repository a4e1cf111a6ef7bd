"""The placements of the traffic under which buckling is checked, in the plane and out of it."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...equals import GREATEST_SHARE, first_highest
from ...model.frame.scaled_arch import ScaledArch
from ...piecewise import Array, spread
from ..quantities import FORCES
from .placement import Placement
from .ranges import Ranges

# The shares of a stretch at which its forces are looked at
SECTIONS = np.linspace(1e-6, 1 - 1e-6, 11)
# Of the spans or the bays, so many are tried for each force: those that its size makes most suspect.
MOST_SUSPECT = 4


def compressing(arch: ScaledArch, ranges: Ranges) -> list[Placement]:
    """For the crown, for the column that comes nearest to its Euler load, and for spans between supports."""
    structure = arch.structure
    found = _worst(arch, ranges, np.array([[structure.axis.crown]]), np.ones(1), "N", -1)
    if columns := structure.columns:
        middles = np.array([[(column.first + column.last) / 2] for column in columns])
        found += _worst(arch, ranges, middles, np.array([column.extent for column in columns]), "N", -1)[:1]
    if len(ends := _ends(support.t for support in structure.inner_supports)) > 2:
        found += _worst(arch, ranges, spread(ends, SECTIONS), np.diff(ends), "N", -1)
        found += _worst(arch, ranges, spread(ends, np.array([0.5])), np.diff(ends), "N", -1)
    return distinct(found)


def tipping(arch: ScaledArch, ranges: Ranges) -> list[Placement]:
    """No traffic, and that which bends each half of the arch most, or bends or compresses a bay."""
    structure = arch.structure
    assert structure.bracing is not None
    halves, found = np.array([0, 0.5, 1]), [Placement()]
    for sign in (-1, 1):
        found += _worst(arch, ranges, spread(halves, SECTIONS), np.diff(halves), "M", sign)
    ends = _ends([*structure.bracing.held, *(brace.t for brace in structure.bracing.braces)])
    if len(ends) > 2:
        for shares in (SECTIONS, np.array([0.5])):
            for force, sign in (("M", -1), ("M", 1), ("N", -1)):
                found += _worst(arch, ranges, spread(ends, shares), np.diff(ends), force, sign)
    return distinct(found)


def distinct(placements: Sequence[Placement]) -> list[Placement]:
    return list({placement.key(): placement for placement in placements}.values())


def _ends(held: Iterable[float]) -> Array:
    """Those of the stretches into which these t divide the arch."""
    return np.unique([0, *(t for t in held if t < 1), 1])


def _worst(
    arch: ScaledArch, ranges: Ranges, t: Array, lengths: Array, force: str, sign: int
) -> list[Placement]:
    """For the most suspect stretches, each with some sections `t`: where the force is greatest in this sense.

    A stretch buckles as N·L²/EI or M·L/EI grows.
    """
    flat = t.ravel()
    found = ranges.sections(
        flat, flat > 0, np.full(t.size, FORCES.index(force)), np.full(t.size, float(sign))
    )
    heights = sign * np.array([each["value"] for each in found]).reshape(t.shape)
    heights *= arch.frame.equations.coefficients(t).bending * lengths[:, None] ** (2 if force == "N" else 1)
    slack = GREATEST_SHARE * np.abs(heights).max()
    sections, peaks, chosen = first_highest(heights, slack, axis=1), heights.max(axis=1), []
    for _ in range(min(MOST_SUSPECT, len(t))):
        stretch = int(first_highest(peaks, slack))
        chosen.append(found[stretch * t.shape[1] + sections[stretch]].placement)
        peaks[stretch] = -np.inf
    return chosen
