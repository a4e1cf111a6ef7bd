"""Choose the buckling mode that serves as a case's imperfection."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...errors import listed
from ...forms.supports import End
from ...paper.names import by_field
from ...piecewise import Piecewise
from ..stability.buckling import InPlaneModes, buckle
from ..stability.preload import Carried
from .case import DeformedCase, Imperfection

# A mode that moves across the axis by less than this share of its size leaves the shape as it was.
SLIDING = 0.1
# A ring has one such mode. This many are looked at before the first is taken after all.
LOOKED_AT = 3
# A mode whose curvature is below this share of its rotation moves the arch in rigid pieces.
RIGID = 1e-6
# A mode that moves the arch by less than this share of its size lies in other members.
ELSEWHERE = 0.5


def imperfect_cases(preload: Carried, buckling: InPlaneModes | None = None) -> list[DeformedCase]:
    """The case with each sign of the model's imperfection, or once without if there is none or no mode.

    `buckling` has its first mode, if that is known.
    """
    arch, size = preload.arch, preload.arch.structure.model.analysis.imperfection
    buckling = buckling or (buckle(preload, 1, arch.tolerance) if size else None)
    if buckling and buckling.flutter:
        buckling = buckle(preload.dead(), 1, arch.tolerance)
    if not size or buckling is None or buckling.fields is None:
        return [DeformedCase(arch, preload.case, True)]
    index = 0
    if not arch.structure.deck and _slides(buckling.fields[0]):
        buckling = buckle(buckling.preload, LOOKED_AT, arch.tolerance)
        modes = buckling.fields
        index = next((i for i in range(len(buckling.factors)) if modes and not _slides(modes[i])), 0)
    assert buckling.fields is not None
    mode, tangent = buckling.fields[index], buckling.tangent(index)
    sizes = _sizes(mode)
    own = _sizes(mode.between(0, 1)) if arch.structure.deck else sizes
    bends, moves_arch = sizes.m > RIGID * sizes.theta, max(own.u, own.w) >= ELSEWHERE * max(sizes.u, sizes.w)
    return [
        DeformedCase(
            arch,
            preload.case,
            True,
            Imperfection(mode, tangent, sign * size, index + 1, bends, moves_arch),
        )
        for sign in (1, -1)
    ]


def _sizes(mode: Piecewise) -> End:
    return by_field(np.abs(mode.sample(np.linspace(0, 1, 5))).max(axis=(1, 2)))


def _slides(mode: Piecewise) -> bool:
    """Whether it moves the axis along itself, as a ring's spin does."""
    sizes = _sizes(mode)
    return bool(sizes.w < SLIDING * sizes.u)


def imperfection_warnings(shapes: Iterable[tuple[str, Imperfection | None]]) -> Iterator[str]:
    """From the imperfections of cases, by name."""
    known = [(name, shape) for name, shape in shapes if shape]
    if names := list(dict.fromkeys(name for name, shape in known if not shape.bends)):
        yield (
            f"Under {listed(names)} the first buckling mode moves the arch without bending it. So the "
            "imperfection is a tilt, and the moments of a bow are not in the results."
        )
    if names := list(dict.fromkeys(name for name, shape in known if not shape.moves_arch)):
        yield perfect_arch_warning(names, "buckling")


def perfect_arch_warning(names: Sequence[str], kind: str) -> str:
    return (
        f"Under {listed(names)} the first {kind} mode lies in another member than the arch, and so does the "
        "imperfection. The arch is nearly perfect, and its moments may be far too small. Stiffen that member "
        "until the arch's mode comes first."
    )
