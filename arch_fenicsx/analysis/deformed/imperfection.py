"""Choose the shapes that serve as a case's imperfection: its first buckling mode, or sine waves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...fields import by_field
from ...forms.supports import End
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase
from ...numerics.piecewise import Piecewise
from ..stability.buckling import InPlaneBuckling, buckle
from ..stability.preload import SolvedPreload
from .case import DeformedCase, Imperfection
from .own_bows import with_own_shapes
from .waves import wave_shapes


class ModeKinds(NamedTuple):
    # A mode that moves across the axis by less than this share of its size leaves the shape as it was.
    sliding: float = 0.1
    # A ring has one such mode. This many are looked at before the first is taken after all.
    looked_at: int = 3
    # A mode whose curvature is below this share of its rotation moves the arch in rigid pieces.
    rigid: float = 1e-6
    # A mode that moves the arch by less than this share of its size lies in other members.
    elsewhere: float = 0.5


MODE_KINDS = ModeKinds()


def imperfect_cases(
    preload: SolvedPreload, buckling: InPlaneBuckling | None = None, every_member: bool = False
) -> list[DeformedCase]:
    """Return the case with each shape and sign of the model's imperfection, or once if it has no shape.

    `buckling` has its first mode, if that is known. With `every_member`, each slender member has a shape too.
    """
    arch = preload.arch
    shapes = wave_shapes(arch)
    if arch.structure.model.analysis.imperfection and not shapes:
        first = first_mode(preload, buckling)
        shapes = [first] if first else []
    if every_member:
        shapes = with_own_shapes(shapes, preload)
    return with_both_signs(arch, preload.case, shapes)


def with_both_signs(arch: ScaledArch, loads: LoadCase, shapes: Sequence[Imperfection]) -> list[DeformedCase]:
    """Return the loads on each shape with each sign, or on the perfect structure if there is no shape."""
    if not shapes:
        return [DeformedCase(arch, loads, large=True)]
    return [
        DeformedCase(arch, loads, large=True, imperfection=replace(shape, size=sign * shape.size))
        for shape in shapes
        for sign in (1, -1)
    ]


def first_mode(preload: SolvedPreload, buckling: InPlaneBuckling | None = None) -> Imperfection | None:
    """Return the first mode that changes the shape, or None if there is no mode."""
    arch = preload.arch
    buckling = buckling or buckle(preload, 1, arch.tolerance)
    if buckling.flutter:
        buckling = buckle(preload.dead(), 1, arch.tolerance)
    if buckling.fields is None:
        return None
    index = 0
    if not arch.structure.deck and _slides(buckling.fields[0]):
        buckling = buckle(buckling.preload, MODE_KINDS.looked_at, arch.tolerance)
        index = _first_that_reshapes(buckling)
    return _imperfection(buckling, index)


def _first_that_reshapes(buckling: InPlaneBuckling) -> int:
    """Return the index of the first mode that does not only slide, or 0 if all do."""
    assert buckling.fields is not None
    for index in range(len(buckling.factors)):
        if not _slides(buckling.fields[index]):
            return index
    return 0


def _imperfection(buckling: InPlaneBuckling, index: int) -> Imperfection:
    size = buckling.preload.arch.structure.model.analysis.imperfection
    assert buckling.fields is not None and size
    mode = buckling.fields[index]
    overall = _sizes(mode)
    on_arch = _sizes(mode.between(0, 1)) if buckling.preload.arch.structure.deck else overall
    return Imperfection(
        fields=mode,
        tangent=buckling.tangent(index),
        size=size,
        factor=float(buckling.factors[index]),
        number=index + 1,
        bends=overall.m > MODE_KINDS.rigid * overall.theta,
        misses_arch=max(on_arch.u, on_arch.w) < MODE_KINDS.elsewhere * max(overall.u, overall.w),
    )


def _sizes(mode: Piecewise) -> End:
    """Return roughly the largest magnitude of each field."""
    return by_field(np.abs(mode.sample(np.linspace(0, 1, 5))).max(axis=(1, 2)))


def _slides(mode: Piecewise) -> bool:
    """Return whether a mode moves the axis along itself, as a ring's spin does."""
    sizes = _sizes(mode)
    return bool(sizes.w < MODE_KINDS.sliding * sizes.u)
