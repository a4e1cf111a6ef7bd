"""Choose the buckling mode that serves as a case's imperfection."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...fields import by_field
from ...forms.supports import End
from ...numerics.piecewise import Piecewise
from ..stability.buckling import InPlaneBuckling, buckle
from ..stability.preload import SolvedPreload
from .case import DeformedCase, Imperfection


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


def imperfect_cases(preload: SolvedPreload, buckling: InPlaneBuckling | None = None) -> list[DeformedCase]:
    """Return the case with each sign of the model's imperfection, or once if there is none or no mode.

    `buckling` has its first mode, if that is known.
    """
    arch = preload.arch
    size = arch.structure.model.analysis.imperfection
    perfect = [DeformedCase(arch, preload.case, large=True)]
    if not size:
        return perfect
    buckling = buckling or buckle(preload, 1, arch.tolerance)
    if buckling.flutter:
        buckling = buckle(preload.dead(), 1, arch.tolerance)
    if buckling.fields is None:
        return perfect
    index = 0
    if not arch.structure.deck and _slides(buckling.fields[0]):
        buckling = buckle(buckling.preload, MODE_KINDS.looked_at, arch.tolerance)
        index = _first_that_reshapes(buckling)
    imperfection = _imperfection(buckling, index, size)
    return [
        DeformedCase(arch, preload.case, large=True, imperfection=replace(imperfection, size=sign * size))
        for sign in (1, -1)
    ]


def _first_that_reshapes(buckling: InPlaneBuckling) -> int:
    """Return the index of the first mode that does not only slide, or 0 if all do."""
    assert buckling.fields is not None
    for index in range(len(buckling.factors)):
        if not _slides(buckling.fields[index]):
            return index
    return 0


def _imperfection(buckling: InPlaneBuckling, index: int, size: float) -> Imperfection:
    assert buckling.fields is not None
    mode = buckling.fields[index]
    overall = _sizes(mode)
    on_arch = _sizes(mode.between(0, 1)) if buckling.preload.arch.structure.deck else overall
    return Imperfection(
        fields=mode,
        tangent=buckling.tangent(index),
        size=size,
        number=index + 1,
        bends=overall.m > MODE_KINDS.rigid * overall.theta,
        moves_arch=max(on_arch.u, on_arch.w) >= MODE_KINDS.elsewhere * max(overall.u, overall.w),
    )


def _sizes(mode: Piecewise) -> End:
    """Return roughly the largest magnitude of each field."""
    return by_field(np.abs(mode.sample(np.linspace(0, 1, 5))).max(axis=(1, 2)))


def _slides(mode: Piecewise) -> bool:
    """Return whether a mode moves the axis along itself, as a ring's spin does."""
    sizes = _sizes(mode)
    return bool(sizes.w < MODE_KINDS.sliding * sizes.u)
