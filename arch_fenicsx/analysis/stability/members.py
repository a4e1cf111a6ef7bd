"""The members' own first modes in the plane, and the sine wave that is nearest to the arch's."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...fields import FIELDS
from ...model.axis.wave import MAX_HALF_WAVES, half_waves_of
from ...model.elements import ARCH, ElementId
from ...model.parts import Part
from ...numerics.equals import first_highest
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from .buckling import InPlaneBuckling, buckle
from .check import TOLERANCE
from .own_modes import OWN_MODES, Products, own_modes, products_by_member
from .preload import SolvedPreload
from .shapes import normalising_scales

# A mode is compared with the waves at so many even places.
PLACES = 8 * MAX_HALF_WAVES


class WaveFit(NamedTuple):
    """When a sine stands for the arch's mode."""

    # It has at least this share of the mode's mean square. Pinned arches have 1, clamped ones 0.93, and those
    # with a hinge at the crown 0.74 or more. A portal's sway has 0.5, and a cantilever 0.4.
    least_share: float = 0.6
    # No end moves across the axis by more than this share of the most that any point does.
    at_an_end: float = 0.25


WAVE_FIT = WaveFit()


class MemberMode(NamedTuple):
    """A member's own first mode. Its largest displacement is 1 in the model's units."""

    member: ElementId
    factor: float
    fields: Piecewise  # scaled
    tangent: Piecewise  # the slope and the stretch
    # Whether it is the first mode of the whole structure
    comes_first: bool


class NearestWave(NamedTuple):
    """The factor of the arch's own first mode, and the number of half waves that is nearest to that mode."""

    factor: float
    half_waves: int
    # Whether that wave resembles the mode enough to stand for it
    fits: bool


def member_modes(preload: SolvedPreload, members: Sequence[ElementId], tolerance: float) -> list[MemberMode]:
    """Return the own first mode of each of these members whose factor is below `SAFE`. One may be `SWAY`."""
    parts = preload.arch.structure.parts
    not_compressed = [part.id for part in parts if not _is_compressed(preload, part)]
    wanted = [member for member in members if member not in not_compressed]
    if not wanted:
        return []
    buckling, found = own_modes(parts, wanted, partial(_buckle, preload, tolerance), _products)
    if buckling.fields is None:
        return []
    nodes = buckling.fields.nodes
    tangents = _tangents(buckling)
    modes = []
    for own in found:
        mixed = np.tensordot(own.weights, buckling.fields.coefficients, 1)
        (scale,) = normalising_scales(preload.arch, Piecewise(nodes, mixed[None]))
        fields = Piecewise(nodes, scale * mixed)
        tangent = Piecewise(nodes, scale * np.tensordot(own.weights, tangents.coefficients, 1))
        modes.append(MemberMode(own.member, own.factor, fields, tangent, own.is_mode(0)))
    return modes


def nearest_wave(preload: SolvedPreload) -> NearestWave | None:
    """Return the wave that is nearest to the arch's own first mode, if its factor is below `SAFE`."""
    modes = member_modes(preload, [ARCH], TOLERANCE)
    if not modes:
        return None
    return wave_nearest_to(preload, modes[0])


def wave_nearest_to(preload: SolvedPreload, mode: MemberMode) -> NearestWave:
    """Return the greatest term in the sine series of a mode's displacement along the arch's normal."""
    assert mode.member == ARCH
    structure = preload.arch.structure
    axis = structure.axis
    t = (np.arange(PLACES) + 0.5) / PLACES
    across = mode.fields[FIELDS.index("w")](t)
    counts = np.array(half_waves_of(axis))
    terms = np.exp(1j * np.pi * np.outer(counts, t)) @ across
    # A ring's mode may start anywhere.
    sizes = np.abs(terms) if axis.closed else np.abs(terms.imag)
    nearest = first_highest(sizes, OWN_MODES.alike * sizes.max())
    # Hangers may confine the mode to a few panels. A wave that goes on beyond them covers it all the same.
    least_share = 0.0 if structure.hangers else WAVE_FIT.least_share
    resembles = 2 * sizes[nearest] ** 2 >= least_share * PLACES * (across @ across)
    ends_stay = axis.closed or np.abs(across[[0, -1]]).max() <= WAVE_FIT.at_an_end * np.abs(across).max()
    return NearestWave(mode.factor, int(counts[nearest]), fits=bool(resembles and ends_stay))


def _is_compressed(preload: SolvedPreload, part: Part) -> bool:
    (least, _), _ = preload.n.between(part.first, part.last).extremes()
    return bool(-least > preload.noise)


def _buckle(preload: SolvedPreload, tolerance: float, count: int, limit: float) -> InPlaneBuckling:
    """Return the modes up to a limit. If flutter ends their list, the pressure keeps its direction."""
    buckling = buckle(preload, count, tolerance, limit)
    if buckling.flutter:
        return buckle(preload.dead(), count, tolerance, limit)
    return buckling


def _tangents(buckling: InPlaneBuckling) -> Piecewise:
    each = [buckling.tangent(index) for index in range(len(buckling.factors))]
    return Piecewise(each[0].nodes, np.array([tangent.coefficients for tangent in each]))


def _products(buckling: InPlaneBuckling) -> Products:
    """Return the work of the compression, ∫ −n φ², and the same without each member's mean slope.

    So a mode is that of the member which drives it, though a stiff deck may take more of its energy. A
    column that only leans keeps its own mode for a bow.
    """
    parts = buckling.preload.arch.structure.parts
    slopes = _tangents(buckling)[:, :1]
    nodes = slopes.nodes
    points, _ = gauss(slopes.degree + 1)
    root = np.sqrt(np.maximum(-buckling.preload.n(spread(nodes, points)), 0))
    whole = slopes.sample(points)
    bending = whole - _means_by_member(parts, slopes)[..., None]
    return Products(
        whole=products_by_member(parts, nodes, root * whole),
        bending=products_by_member(parts, nodes, root * bending),
    )


def _means_by_member(parts: Sequence[Part], curves: Piecewise) -> Array:
    """Return for each element the curves' mean over its whole member."""
    lengths = np.diff(curves.nodes)
    means = curves.coefficients[..., 0].copy()
    for part in parts:
        own = part.holds(curves.nodes[:-1] + lengths / 2)
        means[..., own] = np.average(means[..., own], axis=-1, weights=lengths[own], keepdims=True)
    return means
