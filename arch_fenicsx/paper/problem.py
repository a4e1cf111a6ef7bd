"""The paper's problem, in scaled variables."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from .. import checks
from ..dpg.reading.laws import Law
from ..errors import InputError, quote, suggest
from ..fields import COEFFICIENTS, LOADS
from ..forms.supports import SUPPORTS, BothEnds, Support
from ..numerics.piecewise import Array
from .joints import Reading, read_named
from .scale import UNIT_INTERVAL, Interval
from .spelling import Function, on_points, sample

Distributed = float | Function

MAX_POINTS, MAX_JOINTS = 100_000, 100
# Joints that are nearer than this to each other, or to an end, would share a node.
APART = 1e-12
# The arguments that may be numbers or functions, and their bounds
BOUNDS = {
    "epsilon": (0, 100),
    "mu": (0, 1e6),
    "lam": (0, 2 * math.pi),
    "bedding": (0, 1e10),
    "f_u": (-checks.LARGEST, checks.LARGEST),
    "f_w": (-checks.LARGEST, checks.LARGEST),
    "mass": (0, checks.LARGEST),
    "rotary_inertia": (0, checks.LARGEST),
}
# Those of `extra` that have a sign
EXTRA_BOUNDS = {"bending": (0, checks.LARGEST)}
# Where λ varies it may change its sign, and be large on a short stretch.
VARYING_LAM = (-1000, 1000)


@dataclass(frozen=True)
class PointLoad:
    """A force and a moment at one point.

    Args:
        x: The point, from 0 to 1.
        f_u: The force along the tangent.
        f_w: The force along the outward normal.
        moment: The moment, anticlockwise.

    Raises:
        InputError: A value is no finite number, or x is off the arch.
    """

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
    """The paper's scaled arch, of length 1, with its supports and loads.

    Each coefficient and load is a number, a function of a NumPy array such as `lambda x: 1 + x` or, as for
    DOLFINx, `lambda x: 1 + x[0]`, a UFL expression in the coordinate, or a DOLFINx function on [0, 1].

    Args:
        epsilon: The slenderness ε.
        mu: The axial over the shear stiffness, μ.
        lam: The curvature λ, which is a circle's central angle.
        supports: Two of the letters c, p, s, d, r and f; a pair of letters and support functions; or one
            function of both ends. A function may be nonlinear.
        f_u: The load along the tangent.
        f_w: The load along the outward normal.
        point_loads: Any number of `PointLoad`.
        breakpoints: Points where a function changes abruptly. Each becomes a node. Only features narrower
            than 1 % of the arch need it.
        bedding: The ground's stiffness along the normal.
        extra: Any other coefficient or load of `forms/arch.py`, by name.
        joints: For each x inside the arch, a function of the traces `before` and `after` it that returns six
            expressions which vanish.
        mass: The mass per length, for `vibration`.
        rotary_inertia: The rotary inertia per length, for `vibration`.
        follows: Whether f_w is a pressure that stays normal to the axis, in buckling and large displacements.

    Raises:
        InputError: An argument is wrong or past its limit. The message names it.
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
    joints: Mapping[float, Callable] | None = field(default=None, hash=False)
    mass: Distributed = 1.0
    rotary_inertia: Distributed = 0.0
    follows: bool = False

    def __post_init__(self) -> None:
        checked = {
            **{name: _datum(name, getattr(self, name)) for name in BOUNDS},
            "supports": _supports(self.supports),
            "point_loads": several("point_loads", self.point_loads),
            "breakpoints": tuple(
                checks.real("breakpoints", x, 0, 1) for x in several("breakpoints", self.breakpoints)
            ),
            "extra": None if self.extra is None else _extra(self.extra),
            "joints": None if self.joints is None else checked_joints(self.joints, UNIT_INTERVAL, "arch"),
        }
        if not isinstance(self.follows, bool | np.bool_):
            raise InputError(f"follows must be True or False, not {quote(self.follows)}.")
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for load in self.point_loads:
            if not isinstance(load, PointLoad):
                raise InputError(f"point_loads must hold PointLoad objects, not {quote(load)}.")
        joints = {
            x: Reading(law, ("before", "after"), f"joints: the function at {x:g}", x)
            for x, law in (self.joints or {}).items()
        }
        object.__setattr__(self, "_readings", (_read(self.supports), joints))


def laws_of(problem: Problem) -> tuple[list[Law], dict[float, Law]]:
    """Those of the two supports, or one of both ends; and those of the joints."""
    supports, joints = vars(problem)["_readings"]
    return [each.law for each in supports], {x: each.law for x, each in joints.items()}


def renew_laws(problem: Problem) -> None:
    """Bring those of the user's functions up to date."""
    supports, joints = vars(problem)["_readings"]
    given = [problem.supports] if callable(problem.supports) else problem.supports
    own = [reading for reading, support in zip(supports, given, strict=True) if callable(support)]
    for reading in (*own, *joints.values()):
        reading.renew()


def without_loads(problem: Problem) -> Problem:
    """With the same laws, which `dataclasses.replace` would read anew."""
    unloaded = copy.copy(problem)
    vars(unloaded).update(f_u=0.0, f_w=0.0, point_loads=())
    return unloaded


def data_of(
    problem: Problem, names: Sequence[str]
) -> tuple[dict[str, float], dict[str, Callable[[Array], Array]]]:
    """Those of these data that are numbers, and those that are functions, which check their values."""
    data = {**{name: getattr(problem, name) for name in BOUNDS}, **(problem.extra or {})}
    numbers, functions = {}, {}
    for name, datum in data.items():
        if name in names and callable(datum):
            low, high = VARYING_LAM if name == "lam" else _bounds(name)
            functions[name] = partial(sample, name, on_points(name, datum), low=low, high=high)
        elif name in names:
            numbers[name] = datum
    return numbers, dict(functions.items())


def _bounds(name: str) -> tuple[float, float]:
    return BOUNDS.get(name) or EXTRA_BOUNDS.get(name, (-checks.LARGEST, checks.LARGEST))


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


def several(name: str, values: object) -> tuple:
    if isinstance(values, tuple) and len(values) <= MAX_POINTS:
        return tuple(values)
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


def checked_joints(joints: object, interval: Interval, what: str) -> dict[float, Callable]:
    if not isinstance(joints, Mapping) or not all(map(callable, joints.values())):
        raise InputError(
            f"joints must be a dict from each x to a function f(before, after), not {quote(joints)}."
        )
    if len(joints) > MAX_JOINTS:
        raise InputError(f"joints is limited to {MAX_JOINTS} entries.")
    places = [checks.real("joints: x", x, *interval) for x in joints]
    start, end = interval
    if np.diff([start, *sorted(places), end]).min() < APART * (end - start):
        raise InputError(f"joints must lie inside the {what}, and apart. At an end, use a support function.")
    return dict(sorted(zip(places, joints.values(), strict=True)))


def _read(supports: str | Sequence[str | Support] | BothEnds) -> list[Reading]:
    if callable(supports):
        return [Reading(supports, ("left", "right"), "supports: the function of both ends", None)]
    return [
        read_named(SUPPORTS[support], side)
        if isinstance(support, str)
        else Reading(support, [side], f"supports: the {side} support function", x)
        for support, side, x in zip(supports, ("left", "right"), (0.0, 1.0), strict=True)
    ]
