"""The paper's problem: a circular arch of constant section, in scaled variables."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..errors import InputError, MechanismError, quote
from ..forms.supports import SUPPORTS, Support
from ..piecewise import Array
from . import checks
from .conditions import conditions
from .exact import sensitivity
from .mechanisms import SINGULAR, axial_force_is_free, check_held
from .system import System, distinct, shallowness

Distributed = float | Callable[[Array], Array | float]

MAX_POINTS = 100_000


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
    """A circular arch with slenderness `epsilon`, shear parameter `mu` and central angle `lam`.

    `supports` is two of the letters c, p, s, d, r and f, or a pair of letters and support functions.
    `f_u` and `f_w` are numbers or functions of a NumPy array. `breakpoints` names points where a load
    changes abruptly: each becomes a node. Only features narrower than 1 % of the arch need it.
    """

    epsilon: float
    mu: float
    lam: float
    supports: str | Sequence[str | Support]
    f_u: Distributed = 0.0
    f_w: Distributed = 0.0
    point_loads: Sequence[PointLoad] = ()
    breakpoints: Sequence[float] = ()

    def __post_init__(self) -> None:
        checked = {
            "epsilon": checks.real("epsilon", self.epsilon, 0, 100),
            "mu": checks.real("mu", self.mu, 0, 1e6),
            "lam": checks.real("lam (the central angle in radians)", self.lam, 0, 2 * math.pi),
            "supports": _supports(self.supports),
            "f_u": self.f_u if callable(self.f_u) else checks.real("f_u", self.f_u),
            "f_w": self.f_w if callable(self.f_w) else checks.real("f_w", self.f_w),
            "point_loads": _several("point_loads", self.point_loads),
            "breakpoints": tuple(
                checks.real("breakpoints", x, 0, 1) for x in _several("breakpoints", self.breakpoints)
            ),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for load in self.point_loads:
            if not isinstance(load, PointLoad):
                raise InputError(f"point_loads must hold PointLoad objects, not {quote(load)}.")
        # Read once, so that the problem stays as it is when a variable behind a support function changes.
        ends = zip(self.supports, ("left", "right"), strict=True)
        object.__setattr__(self, "_conditions", np.array([_read(support, side) for support, side in ends]))


def to_system(problem: Problem) -> System:
    """The problem as the solver takes it. Refuses one that has no unique solution."""
    epsilon, lam = problem.epsilon, problem.lam
    matrix = vars(problem)["_conditions"]
    supports = matrix[..., :6]
    chord = math.sin(lam / 2) / (lam / 2) if lam > 1e-8 else 1.0
    condition = check_held(supports, np.array([lam / 2, -lam / 2]), np.array([[0, 0], [chord, 0]]))
    if epsilon == 0 and lam == 0 and axial_force_is_free(supports):
        raise InputError(
            "With epsilon = 0 and lam = 0 the axial force is undetermined: the beam cannot stretch, "
            "and both supports hold it axially. Give epsilon > 0 or release one end."
        )
    coefficients, delta = np.array([epsilon, problem.mu, lam, 1.0]), shallowness(epsilon, lam)
    if not all(end in ("c", "p", "s", "d", "r", "f") for end in problem.supports):
        condition = max(condition, sensitivity(coefficients, delta, supports))
        if condition > 1 / SINGULAR:
            raise MechanismError(
                "The arch is a mechanism: its supports leave it free to deform without any load. "
                "Check the signs of their springs: they are opposite at the two ends."
            )

    def load(x: Array) -> Array:
        values = np.zeros((x.shape[0], 1, x.shape[1], 4))
        values[:, 0, :, 0] = _sample("f_u", problem.f_u, x)
        values[:, 0, :, 1] = _sample("f_w", problem.f_w, x)
        return values

    points = np.array([[p.x, p.f_u, p.f_w, p.moment] for p in problem.point_loads]).reshape(-1, 4)
    return System(
        coefficients=coefficients,
        load=load,
        supports=supports,
        offsets=matrix[:, None, :, 6],
        load_points=points[:, 0],
        point_loads=points[:, None, 1:],
        hinges=np.empty(0),
        breakpoints=distinct(np.concatenate([points[:, 0], problem.breakpoints])),
        delta=delta,
        condition=condition,
        smooth=not (callable(problem.f_u) or callable(problem.f_w)),
    )


def _several(name: str, values: object) -> tuple:
    if isinstance(values, str) or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be a list, not {quote(values)}.")
    items = tuple(value for value, _ in zip(values, range(MAX_POINTS + 1), strict=False))
    if len(items) > MAX_POINTS:
        raise InputError(f"{name} is limited to {MAX_POINTS:,} entries.")
    return items


def _supports(supports: object) -> str | tuple:
    if (
        isinstance(supports, Sequence)
        and len(supports) == 2
        and all(callable(end) or (isinstance(end, str) and end in SUPPORTS) for end in supports)
    ):
        return "".join(supports) if all(isinstance(end, str) for end in supports) else tuple(supports)
    raise InputError(
        f"supports must be two of the letters {', '.join(SUPPORTS)}, or a pair of letters and "
        f"support functions, not {quote(supports)}."
    )


def _read(support: str | Support, side: str) -> Array:
    if isinstance(support, str):
        return _read_named(SUPPORTS[support])
    return conditions(support, f"supports: the {side} support function")


@cache
def _read_named(support: Support) -> Array:
    return conditions(support, f"supports: {getattr(support, '__name__', 'the support')}")


def _sample(name: str, load: Distributed, x: Array) -> Array | float:
    """A load's values. Its function sees a flat array of its own, which it may change."""
    if not callable(load):
        return load
    try:
        with np.errstate(all="ignore"):
            given = load(x.flatten())
            values = np.asarray(given)
            if hasattr(given, "mask"):  # a masked value is no value
                values = np.where(np.ma.getmaskarray(given), np.nan, values)
    except Exception as error:
        raise InputError(
            f"{name} must be a function of a NumPy array, but it raised {type(error).__name__}: {error}"
        ) from error
    if values.dtype.kind not in "biuf" or values.shape not in ((), (x.size,)):
        raise InputError(
            f"{name} must return real numbers in the shape of its argument, {(x.size,)}, "
            f"not {values.dtype} in the shape {values.shape}."
        )
    values = values.astype(float, copy=False).reshape(x.shape if values.ndim else ())
    if not np.abs(values).max() <= checks.LARGEST:
        values = np.broadcast_to(values, x.shape)
        bad = ~(np.abs(values) <= checks.LARGEST)
        raise InputError(
            f"{name} must be finite (no NaN, at most 1e100), but is {values[bad][0]} at x = {x[bad][0]:.6g}."
        )
    return values
