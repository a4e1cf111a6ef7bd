"""Turn a MemoryError into a clear error, at every public function and method."""

from collections.abc import Callable
from functools import cached_property, wraps
from traceback import clear_frames
from types import FunctionType
from typing import Any

from .errors import TooLargeError, reason

_PACKAGE = __name__.partition(".")[0]
# The function inside each guard
_unguarded: dict[Callable[..., Any], Callable[..., Any]] = {}


def guarded(public: Any) -> Any:
    """Return an exported function inside a guard, or an exported class with its public members guarded."""
    if isinstance(public, type):
        for base in public.__mro__:
            if base.__module__.startswith(f"{_PACKAGE}."):
                _guard_members(base)
        return public
    guard = _guard(public)
    guard.__module__ = _PACKAGE  # where pickle will find it
    return guard


def unguarded(value: Any) -> Any:
    """Return the function inside a guard, and any other value as it is."""
    return _unguarded.get(value, value) if isinstance(value, FunctionType) else value


def _guard_members(kind: type) -> None:
    for name, member in list(vars(kind).items()):
        if name.startswith("_"):
            continue
        if isinstance(member, FunctionType):
            setattr(kind, name, _guard(member))
        elif isinstance(member, property) and member.fget:
            setattr(kind, name, member.getter(_guard(member.fget)))
        elif isinstance(member, cached_property):
            member.func = _guard(member.func)


def _guard(function: Callable[..., Any]) -> Callable[..., Any]:
    if function in _unguarded:
        return function

    @wraps(function)
    def guard(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except MemoryError as error:
            clear_frames(error.__traceback__)  # or the error would keep the arrays that filled the memory
            raise TooLargeError(reason(error)) from None

    _unguarded[guard] = function
    return guard
