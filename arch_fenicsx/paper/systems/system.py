"""`System`: first-order equations with their conditions and values."""

import keyword
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import ufl
from ufl.classes import Expr

from ... import checks
from ...errors import InputError, quote, warn
from ...forms.system import adjoint
from ..joints import Reading
from ..problem import Distributed, checked_joints, several
from ..scale import UNIT_INTERVAL, Interval, Scale
from .reading import VALUE, Formulas, are_alike, fields_kind, formulas_of, symbol, written

MAX_FIELDS = 24
# The ends of an interval must differ by this share of their size, or x could not tell its points apart.
SHORTEST_INTERVAL = 1e-9


@dataclass(frozen=True)
class System:
    """A system of first-order differential equations on an interval, with its conditions.

    Args:
        equations: A function `(y, c)` that returns a UFL expression for each field, which must vanish. Each
            holds the first derivative of one field, as in `y.u.dx(0)`, times a factor that holds no field and
            does not vanish. All else may be nonlinear. `c` has the `values`, and `c.x`.
        fields: An even number of names, as a list or as one string such as "u s".
        supports: A function for each end, which takes the traces there and returns half of the conditions;
            or one function of both ends, which returns them all. They may be nonlinear.
        values: Numbers, or functions of x in any spelling that a `Problem` takes, by name.
        interval: The first and the last x.
        joints: For each x inside the interval, a function of the traces `before` and `after` it that returns
            an expression for each field.
        breakpoints: Points where a function changes abruptly. Each becomes a node. Only features narrower
            than 1 % of the interval need it.

    Raises:
        InputError: An argument is wrong. The message says what to write instead.
    """

    equations: Callable[..., Sequence[Expr]]
    fields: str | Sequence[str]
    supports: Callable | Sequence[Callable]
    values: Mapping[str, Distributed] = field(default_factory=dict, hash=False, kw_only=True)
    interval: Interval = field(default=UNIT_INTERVAL, kw_only=True)
    joints: Mapping[float, Callable] = field(default_factory=dict, hash=False, kw_only=True)
    breakpoints: Sequence[float] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        names = _fields(self.fields)
        interval = _interval(self.interval)
        points = several("breakpoints", self.breakpoints)
        checked = {
            "fields": names,
            "supports": _supports(self.supports),
            "values": _values(self.values),
            "interval": interval,
            "joints": checked_joints({} if self.joints is None else self.joints, interval, "interval"),
            "breakpoints": tuple(checks.real("breakpoints", x, *interval) for x in points),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        scale = Scale(names, interval, marks=(*self.breakpoints, *self.joints))
        object.__setattr__(self, "_parts", Parts(self, scale))

    def __reduce__(self) -> tuple:
        """UFL's symbols cannot be pickled, so the equations are read again."""
        return _unpickled, ({name: value for name, value in vars(self).items() if name != "_parts"},)

    def __copy__(self) -> "System":
        return self

    def __deepcopy__(self, memo: dict) -> "System":
        return self

    def adjoint(self, v: Any, c: Any) -> Expr:
        """The derived A*v, for a test norm. That of a nonlinear system is taken at y = 0.

        Each equation is divided by the factor of its derivative, and `v.u` tests the one that holds u′.

        Args:
            v: The test function that the norm was given.
            c: The values that the norm was given.

        Returns:
            A UFL vector of what multiplies each field after integration by parts, in the order of `fields`.

        Raises:
            InputError: These are not the arguments of this system's test norm.
        """
        formulas = parts_of(self).formulas
        try:
            meaning = {symbol(VALUE + name): ufl.as_ufl(getattr(c, name)) for name in formulas.values}
            meaning[symbol("x")] = c.x
            tests = [getattr(v, name) for name in self.fields]
        except AttributeError as error:
            raise InputError(
                f"adjoint takes the v and the c that a test norm of this system is given, but {error}."
            ) from None
        return adjoint(tests, formulas.at_rest(meaning))


class Parts:
    """What is read from a system's functions when it is made."""

    def __init__(self, system: System, scale: Scale) -> None:
        if not callable(system.equations):
            raise InputError(f"equations must be a function (y, c), not {quote(system.equations)}.")
        self.scale = scale
        self._equations = system.equations
        self._rows = written(system.equations, scale.fields)
        self.formulas: Formulas = formulas_of(self._rows, scale.fields)
        kind = fields_kind(scale.fields)
        if callable(system.supports):
            name = "supports: the function of both ends"
            self.supports = [Reading(system.supports, ("left", "right"), name, None, kind)]
        else:
            self.supports = [
                Reading(support, [side], f"supports: the {side} support function", x, kind)
                for support, side, x in zip(system.supports, ("left", "right"), scale.interval, strict=True)
            ]
        self.joints = {
            x: Reading(law, ("before", "after"), f"joints: the function at {x:g}", x, kind)
            for x, law in system.joints.items()
        }

    def renew(self) -> None:
        """Follow the DOLFINx constants in the laws, and warn of a Python variable that has changed."""
        for reading in (*self.supports, *self.joints.values()):
            reading.renew()
        try:
            is_unchanged = are_alike(written(self._equations, self.scale.fields), self._rows)
        except InputError:  # a variable is gone
            is_unchanged = False
        if not is_unchanged:
            warn(
                "equations uses a variable that has changed since the System was made, and keeps the value "
                "that it had then. Give it in `values`, and make a new System to change it."
            )


def parts_of(system: System) -> Parts:
    parts: Parts = vars(system)["_parts"]
    return parts


def _unpickled(arguments: dict[str, Any]) -> System:
    return System(**arguments)


def _check_name(what: str, name: object) -> None:
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name) or name[0] == "_":
        raise InputError(
            f"{what}: {quote(name)} cannot be a name. Use one that Python allows after a dot, and that "
            "starts with a letter, such as u, theta or lam."
        )


def _fields(fields: object) -> tuple[str, ...]:
    names = tuple(fields.replace(",", " ").split()) if isinstance(fields, str) else several("fields", fields)
    for name in names:
        _check_name("fields", name)
        if names.count(name) > 1:
            raise InputError(f"fields has {name} twice.")
    if not 0 < len(names) <= MAX_FIELDS:
        raise InputError(f'fields must be from 2 to {MAX_FIELDS} names, such as "u s", not {len(names)}.')
    if len(names) % 2:
        raise InputError(
            f"fields must be an even number of names, not {len(names)}. Add a field z with the equation "
            "y.z.dx(0), and the condition that it is 0 at one end."
        )
    return tuple(map(str, names))


def _interval(interval: object) -> Interval:
    ends = several("interval", interval)
    if len(ends) != 2:
        raise InputError(f"interval must be the first and the last x, such as (0, 1), not {quote(interval)}.")
    start, end = (checks.real("interval", x) for x in ends)
    if not end - start > SHORTEST_INTERVAL * max(abs(start), abs(end), 1 / checks.LARGEST):
        raise InputError(
            f"interval must rise by more than {SHORTEST_INTERVAL:g} of its ends, but is {quote(interval)}."
        )
    return start, end


def _supports(supports: object) -> Callable | tuple:
    if callable(supports):
        return supports
    if isinstance(supports, Sequence) and len(supports) == 2 and all(map(callable, supports)):
        return tuple(supports)
    raise InputError(
        "supports must be a function for each end, as in (left, right) with `def left(end): return [end.u]`, "
        f"or one function of both ends, not {quote(supports)}."
    )


def _values(values: object) -> dict[str, Distributed]:
    if not isinstance(values, Mapping):
        raise InputError(f"values must be a dict of numbers and functions by name, not {quote(values)}.")
    for name in values:
        _check_name("values", name)
    if "x" in values:
        raise InputError("values: c.x is the coordinate. Give that value another name.")
    return {
        name: value if callable(value) else checks.real(f"values: {name}", value)
        for name, value in values.items()
    }
