"""The response to a sideways bow of size 1: in the first mode, and in each slender member's own."""

from functools import partial

import numpy as np

from ...forms.lateral.equations import LateralFields
from ...model.lateral.frame import LateralFrame
from ...numerics.piecewise import Array, gauss, spread
from ...results.bows import FIRST_MODE, Bow
from ...results.stability import SAFE
from ...studies.loaded import LoadedFrame
from ..response import Response
from ..stability.own_modes import OwnModes, Products, own_modes, products_by_member
from .buckling import LateralBuckling, buckle
from .response import stacked, to_a_bow
from .shapes import largest_sway


def member_modes(
    lateral: LateralFrame, preloaded: LoadedFrame, tolerance: float
) -> OwnModes[LateralBuckling]:
    """Return the own first lateral mode of each member whose factor is below `SAFE`."""

    def modes_up_to(count: int, limit: float) -> LateralBuckling:
        return buckle(lateral, preloaded, count, tolerance, limit)

    members = [part.id for part in lateral.bracing.members]
    return own_modes(lateral.structure.parts, members, modes_up_to, _products)


def bows_of_every_member(
    first: LateralBuckling, preloaded: LoadedFrame, tolerance: float
) -> dict[Bow, Response]:
    """Return the responses by shape. A first mode that is a member's own stands under that member's name."""
    members = first.lateral.bracing.members
    if first.factors[0] >= SAFE:
        return {FIRST_MODE: to_a_bow(first, preloaded)}
    if len(members) == 1:
        return {Bow(member=members[0].id): to_a_bow(first, preloaded)}
    buckling, found = member_modes(first.lateral, preloaded, tolerance)
    to_each_mode = stacked(*map(partial(to_a_bow, buckling, preloaded), range(len(buckling.factors))))
    shapes = {Bow(member=own.member): own.weights for own in found}
    if not any(own.is_mode(0) for own in found):
        shapes = {FIRST_MODE: np.eye(len(buckling.factors))[0]} | shapes
    return {bow: to_each_mode.combine(_normalised(buckling, weights)) for bow, weights in shapes.items()}


def _normalised(buckling: LateralBuckling, weights: Array) -> Array:
    """Return one row of weights, with which the modes' sum has a largest |uz| of 1."""
    assert buckling.modes is not None
    row = weights[None]
    return np.asarray(row / largest_sway(buckling.lateral, buckling.modes.mixed(row).continuous()))


def _products(buckling: LateralBuckling) -> Products:
    """Return the energy of bending and of torsion, in which a rigid movement has no part."""
    assert buckling.modes is not None
    fields = buckling.modes.continuous()
    points, _ = gauss(fields.degree + 1)
    mode = LateralFields(*fields.sample(points).swapaxes(0, 1))
    compliance = buckling.lateral.frame.equations.coefficients(spread(fields.nodes, points))
    terms = np.stack([np.sqrt(compliance.bending) * mode.M, np.sqrt(compliance.torsion) * mode.T], axis=1)
    energy = products_by_member(buckling.lateral.structure.parts, fields.nodes, terms)
    return Products(whole=energy, bending=energy)
