"""Each member's own first buckling mode, in either plane.

Like columns have equal or nearly equal factors, and their modes come mixed in any way. So the part of a mode
that lies on one member is projected onto all the modes with a factor near its own. That gives the same shape
whatever the mixture was. It is the member's own if no other member bends more in it.

Several columns may sway together, in a mode that is no member's. The first such mode is found as `SWAY`.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...errors import AccuracyError
from ...model.elements import ElementId
from ...model.parts import Part
from ...numerics.piecewise import Array, gauss
from ...results.bows import SWAY
from ...results.stability import SAFE
from .spectrum import BucklingSpectrum


class OwnModeSearch(NamedTuple):
    # Modes are mixed with those whose factor is within this ratio of theirs.
    near: float = 1.25
    # A mode is passed over if it bends a member by less than this share, over the number of near modes.
    least_share: float = 0.05
    # Members that bend alike within this share both own a shape.
    alike: float = 1e-3
    # A shape has the least factor of the modes that make up at least this share of its greatest part.
    counted: float = 0.1
    # A mode is a sway if all the members' bending is less than this share of it.
    swaying: float = 0.5
    # So many modes are found at first, besides one for each member. The number doubles, up to the second.
    spare_modes: int = 3
    max_modes: int = 256


OWN_MODES = OwnModeSearch()
# Two shapes are one if they differ nowhere by more than this share of their size.
SAME_SHAPE = 0.01

S = TypeVar("S", bound=BucklingSpectrum)


class Products(NamedTuple):
    """Two inner products of some modes, over each member of the structure: (members, modes, modes)."""

    whole: Array
    # The part of the whole that is no rigid movement of the member
    bending: Array


class OwnMode(NamedTuple):
    """A member's first mode, as the weight of each mode of a spectrum."""

    member: ElementId
    factor: float
    weights: Array

    def is_mode(self, index: int) -> bool:
        """Return whether it is the mode with this index, and no mixture."""
        others = np.delete(self.weights, index)
        return bool(np.abs(others).sum() <= SAME_SHAPE * abs(self.weights[index]))


class OwnModes(NamedTuple, Generic[S]):
    """The own modes with a factor below `SAFE`, in the order asked for, and what they are made of."""

    spectrum: S
    found: list[OwnMode]


def own_modes(
    parts: Sequence[Part],
    wanted: Sequence[ElementId],
    buckle: Callable[[int, float], S],
    products_of: Callable[[S], Products],
) -> OwnModes[S]:
    """Find the modes of the `wanted` among all the `parts`. `buckle` takes a count and a limit."""
    count = len(wanted) + OWN_MODES.spare_modes
    while count <= OWN_MODES.max_modes:
        spectrum = buckle(count, OWN_MODES.near * SAFE)
        factors = spectrum.factors
        if not len(factors):
            return OwnModes(spectrum, [])
        products = products_of(spectrum)
        is_complete = len(factors) < count
        # Where the list goes on, the last modes may lack some that they are mixed with.
        highest = SAFE if is_complete else min(SAFE, factors[-1] / OWN_MODES.near)
        by_member = {
            part.id: _own_mode(part, number, factors, products, highest) for number, part in enumerate(parts)
        }
        if SWAY in wanted:
            by_member[SWAY] = _sway(factors, products, highest, [own for own in by_member.values() if own])
        found = [own for member in wanted if (own := by_member[member])]
        if is_complete or len(found) == len(wanted):
            return OwnModes(spectrum, found)
        count *= 2
    raise AccuracyError(
        f"There are over {len(factors)} buckling factors from {factors[0]:.3g} to {factors[-1]:.3g}, "
        "which is too many to find each member's own mode among them."
    )


def _own_mode(part: Part, member: int, factors: Array, products: Products, highest: float) -> OwnMode | None:
    """Return the first shape that a member owns, from the modes with a factor below the `highest`."""
    whole = products.whole.sum(axis=0)
    for index in np.flatnonzero(factors < highest):
        near = np.flatnonzero(np.abs(np.log(factors / factors[index])) < np.log(OWN_MODES.near))
        if products.bending[member, index, index] <= OWN_MODES.least_share / len(near) * whole[index, index]:
            continue
        weights = np.zeros(len(factors))
        on_member = products.whole[member, near, index]
        weights[near], *_ = np.linalg.lstsq(whole[np.ix_(near, near)], on_member, rcond=None)
        bending = products.bending @ weights @ weights
        if bending[member] >= (1 - OWN_MODES.alike) * bending.max():
            shares = weights**2 * whole.diagonal()
            factor = float(factors[shares >= OWN_MODES.counted * shares.max()].min())
            return OwnMode(part.id, factor, weights) if factor < SAFE else None
    return None


def _sway(factors: Array, products: Products, highest: float, owned: Sequence[OwnMode]) -> OwnMode | None:
    """Return the first mode in which the members mostly lean, unless it is one of those that are `owned`."""
    bending = products.bending.sum(axis=0).diagonal()
    whole = products.whole.sum(axis=0).diagonal()
    for index in np.flatnonzero((factors < highest) & (bending < OWN_MODES.swaying * whole)):
        if not any(own.is_mode(int(index)) for own in owned):
            return OwnMode(SWAY, float(factors[index]), np.eye(len(factors))[index])
    return None


def products_by_member(parts: Sequence[Part], nodes: Array, values: Array) -> Array:
    """Integrate the products of values (modes, terms, elements, Gauss points) over each member."""
    _, to_series = gauss(values.shape[-1])
    weighted = values * np.sqrt(np.diff(nodes)[:, None] * to_series[:, 0])
    middles = (nodes[1:] + nodes[:-1]) / 2
    by_member = [weighted[:, :, part.holds(middles)].reshape(len(values), -1) for part in parts]
    return np.array([own @ own.T for own in by_member])
