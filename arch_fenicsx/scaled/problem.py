"""The paper's problem, in scaled variables."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from ..errors import InputError, quote, suggest
from ..forms.supports import SUPPORTS, BothEnds, Support
from ..piecewise import Array
from . import checks
from .conditions import read_both_ends, read_support
from .names import COEFFICIENTS, LOADS
from .sampling import sample
from .spelling import Function, on_points

Distributed = float | Function

MAX_POINTS = 100_000
# The arguments that may be numbers or functions, and their bounds
BOUNDS = {
    "epsilon": (0, 100),
    "mu": (0, 1e6),
    "lam": (0, 2 * math.pi),
    "bedding": (0, 1e10),
    "f_u": (-checks.LARGEST, checks.LARGEST),
    "f_w": (-checks.LARGEST, checks.LARGEST),
}
# Where λ varies it may change its sign, and be large on a short stretch.
VARYING_LAM = (-1000, 1000)


@dataclass(frozen=True)
class PointLoad:
    """Forces along the tangent and the outward normal, and an anticlockwise moment, at x in [0, 1]."""

    x: float
    f_u: float = 0.0
    f_w: float = 0.0
    moment: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "x", checks.real("PointLoad x", self.x, 0, 1))
        for name in ("f_u", "f_w", "moment"):
            object.__setattr__(self, name, checks.real(f"PointLoad {name}", getattr(self, name)))


@dataclass(frozen=True)
class Problem:
    """An arch with slenderness `epsilon`, shear parameter `mu` and curvature `lam`, a circle's central angle.

    These, the loads `f_u` and `f_w`, and `bedding` are numbers or functions of a NumPy array, written
    as `lambda x: 1 + x` or, as for DOLFINx, `lambda x: 1 + x[0]`. `extra` gives any other coefficient or load
    of `forms/arch.py` in the same way, by name.

    `supports` is two of the letters c, p, s, d, r and f, a pair of letters and support functions, or one
    function of both ends. `breakpoints` names points where a function changes abruptly: each becomes a
    node. Only features narrower than 1 % of the arch need it.
    """

    epsilon: Distributed
    mu: Distributed
    lam: Distributed
    supports: str | Sequence[str | Support] | BothEnds
    f_u: Distributed = 0.0
    f_w: Distributed = 0.0
    point_loads: Sequence[PointLoad] = ()
    breakpoints: Sequence[float] = ()
    bedding: Distributed = 0.0
    extra: Mapping[str, Distributed] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        checked = {
            **{name: _datum(name, getattr(self, name)) for name in BOUNDS},
            "supports": _supports(self.supports),
            "point_loads": _several("point_loads", self.point_loads),
            "breakpoints": tuple(
                checks.real("breakpoints", x, 0, 1) for x in _several("breakpoints", self.breakpoints)
            ),
            "extra": None if self.extra is None else _extra(self.extra),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for load in self.point_loads:
            if not isinstance(load, PointLoad):
                raise InputError(f"point_loads must hold PointLoad objects, not {quote(load)}.")
        # Read once, so that the problem stays as it is when a variable behind a support function changes.
        object.__setattr__(self, "_conditions", _read(self.supports))


def support_matrix(problem: Problem) -> Array:
    """The 6 × 13 matrix C with C·(left traces, right traces, 1) = 0."""
    return vars(problem)["_conditions"]


def data_of(problem: Problem) -> tuple[dict[str, float], dict[str, Callable[[Array], Array]]]:
    """The coefficients and loads that are numbers, and those that are functions, which check their values."""
    data = {**{name: getattr(problem, name) for name in BOUNDS}, **(problem.extra or {})}
    numbers, functions = {}, {}
    for name, datum in data.items():
        if callable(datum):
            low, high = VARYING_LAM if name == "lam" else _bounds(name)
            functions[name] = partial(sample, name, on_points(name, datum), low=low, high=high)
        else:
            numbers[name] = datum
    return numbers, dict(functions.items())


def _bounds(name: str) -> tuple[float, float]:
    return BOUNDS.get(name, (-checks.LARGEST, checks.LARGEST))


def _datum(name: str, value: object) -> Distributed:
    title = "lam (the central angle in radians)" if name == "lam" else name
    return value if callable(value) else checks.real(title, value, *_bounds(name))


def _extra(extra: object) -> dict[str, Distributed]:
    if not isinstance(extra, Mapping):
        raise InputError(f"extra must be a dict of coefficients and loads by name, not {quote(extra)}.")
    known = [name for name in COEFFICIENTS + LOADS if name not in BOUNDS]
    for name in extra:
        if name in BOUNDS:
            raise InputError(f"extra: {name} is an argument of its own.")
        if name not in known:
            raise InputError(f"extra: forms/arch.py declares no {quote(name)}.{suggest(str(name), known)}")
    return {name: _datum(name, value) for name, value in extra.items()}


def _several(name: str, values: object) -> tuple:
    if isinstance(values, str) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be a list, not {quote(values)}.")
    items = tuple(value for value, _ in zip(values, range(MAX_POINTS + 1), strict=False))
    if len(items) > MAX_POINTS:
        raise InputError(f"{name} is limited to {MAX_POINTS:,} entries.")
    return items


def _supports(supports: object) -> str | tuple | BothEnds:
    if callable(supports):
        return supports
    if (
        isinstance(supports, Sequence)
        and len(supports) == 2
        and all(callable(end) or (isinstance(end, str) and end in SUPPORTS) for end in supports)
    ):
        return "".join(supports) if all(isinstance(end, str) for end in supports) else tuple(supports)
    raise InputError(
        f"supports must be two of the letters {', '.join(SUPPORTS)}, a pair of letters and support "
        f"functions, or one function of both ends, not {quote(supports)}."
    )


def _read(supports: str | Sequence[str | Support] | BothEnds) -> Array:
    if callable(supports):
        return read_both_ends(supports, "supports: the function of both ends")
    left, right = (
        _read_named(SUPPORTS[support])
        if isinstance(support, str)
        else read_support(support, side, f"supports: the {side} support function")
        for support, side in zip(supports, ("left", "right"), strict=True)
    )
    matrix = np.zeros((6, 13))
    matrix[:3, :6], matrix[:3, -1] = left[:, :-1], left[:, -1]
    matrix[3:, 6:] = right
    return matrix


@cache
def _read_named(support: Support) -> Array:
    return read_support(support, "left", f"supports: {getattr(support, '__name__', 'the support')}")
