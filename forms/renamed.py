"""Keep the name that an argument had in an earlier release."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any

from ufl.core.expr import Expr


def also_takes_turn(law: Callable[..., list[Expr]]) -> Callable[..., list[Expr]]:
    """Let a law take its `axes` as `turn` too, as in 0.2.0."""

    @wraps(law)
    def with_either_name(*arguments: Any, **named: Any) -> list[Expr]:
        if "turn" in named and "axes" not in named:
            named["axes"] = named.pop("turn")
        return law(*arguments, **named)

    # A saved sweep knows a function by its name and by what it wraps, and must still know this one.
    vars(with_either_name)["__signature__"] = signature(vars(with_either_name).pop("__wrapped__"))
    return with_either_name
