"""A bow for every slender member: its own first mode, besides the shapes that the model asks for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...fields import by_field
from ...model.elements import ARCH, ElementId
from ...model.structure import Structure
from ...numerics.piecewise import gauss, spread
from ...results.bows import FIRST_MODE, SWAY, Bow
from ...results.stability import SAFE
from ..stability.members import MemberMode, member_modes, wave_nearest_to
from ..stability.own_modes import SAME_SHAPE
from ..stability.preload import SolvedPreload
from .case import Imperfection


def members_to_bow(structure: Structure) -> list[ElementId]:
    """Return the members that may get their own mode, and `SWAY`."""
    if not structure.model.analysis.imperfection:
        return []
    members = [part.id for part in structure.parts]
    # A ring's spin leaves its shape as it was.
    if structure.axis.closed and not structure.deck:
        return members
    return [*members, SWAY]


def modes_to_bow(preload: SolvedPreload, tolerance: float) -> list[MemberMode]:
    """Return the slender members' own modes. Any waves stand for the arch's, if a sine resembles it."""
    structure = preload.arch.structure
    return [
        mode
        for mode in member_modes(preload, members_to_bow(structure), tolerance)
        if not (structure.waves and mode.member == ARCH and wave_nearest_to(preload, mode).fits)
    ]


def own_shapes(preload: SolvedPreload, members: Sequence[ElementId]) -> list[Imperfection]:
    """Return the own first mode of each of these members whose factor is below `SAFE`."""
    return _as_shapes(preload, member_modes(preload, members, preload.arch.tolerance))


def _as_shapes(preload: SolvedPreload, modes: Sequence[MemberMode]) -> list[Imperfection]:
    size = preload.arch.structure.model.analysis.imperfection or 0.0
    return [
        Imperfection(mode.fields, mode.tangent, size, Bow(member=mode.member), factor=mode.factor)
        for mode in modes
    ]


def with_own_shapes(asked: Sequence[Imperfection], preload: SolvedPreload) -> list[Imperfection]:
    """Return the shapes that the model asks for, and the own modes of the members that are slender."""
    none_is_slender = any(shape.bow == FIRST_MODE and shape.factor >= SAFE for shape in asked)
    if none_is_slender:
        return joined(asked, [])
    return joined(asked, _as_shapes(preload, modes_to_bow(preload, preload.arch.tolerance)))


def joined(asked: Sequence[Imperfection], own: Sequence[Imperfection]) -> list[Imperfection]:
    """Return both lists as one. A first mode that is a member's own stands once, under that member's name."""
    if not asked or asked[0].bow != FIRST_MODE:
        return [*asked, *own]
    first = replace(asked[0], misses_arch=False)
    for shape in own:
        if _are_same(first, shape):
            return [replace(first, bow=shape.bow), *(other for other in own if other is not shape)]
    return [first, *own]


def _are_same(first: Imperfection, second: Imperfection) -> bool:
    """Return whether two shapes are one, with either sign."""
    t = spread(second.fields.nodes, gauss(3)[0])
    fields = by_field(np.array([first.fields(t), second.fields(t)]), axis=1)
    one, other = fields.u + 1j * fields.w
    apart = min(np.abs(one - other).max(), np.abs(one + other).max())
    return bool(apart <= SAME_SHAPE * np.abs(one).max())
