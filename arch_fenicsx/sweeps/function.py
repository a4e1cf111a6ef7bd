"""Sweep a Python function."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, quote
from .engine import Row, Study, run, status
from .fingerprint import fingerprint, script_fingerprint
from .grid import RESERVED_COLUMNS, Grid

# A function may change what it refers to, such as a list of its calls. That makes it no other function.
# So the fingerprint with which a function ended a sweep leads here to the one with which it began.
_began_as: dict[str, str] = {}


def sweep(
    function: Callable[..., Mapping[str, Any]],
    grid: Mapping[str, Iterable[Any]],
    out: str | os.PathLike[str] | None = None,
    *,
    fresh: bool = False,
) -> list[Row]:
    """Compute every point of a grid, shared among the MPI ranks. Every rank must call this.

    Args:
        function: It is called with a point's values by name, and returns a dict of results. If it raises,
            that point's row says so. It must make no collective MPI call.
        grid: A list of values for each name. The points are their product.
        out: A CSV file for the table. Work is saved beside it as it goes, and is resumed by the same call.
        fresh: Whether to discard saved work.

    Returns:
        On every rank, all the rows in grid order: the point, `status`, `message` and the function's results.

    Raises:
        InputError: An argument is wrong, or the file holds other work.
    """

    began_as = ""

    def identity() -> dict[str, str]:
        nonlocal began_as
        current = fingerprint(function)
        began_as = _began_as.get(current, current)
        return {"function": began_as, "script": script_fingerprint(function)}

    def prepare() -> Study:
        points = Grid(grid)
        _check_call(function, points.point(0))
        if out is not None and not (isinstance(out, str | os.PathLike) and Path(out).name):
            raise InputError(f"out must be the path of a CSV file, not {quote(out)}.")
        return Study(
            grid=points,
            compute=lambda point: _values(function(**point), point),
            rows=lambda point, result: [point | status(result) | (result.values or {})],
            identity=identity,
            out=None if out is None else Path(out).resolve(),
            fresh=fresh,
            afresh="fresh=True",
        )

    try:
        return run(prepare)
    finally:
        if began_as:
            _began_as[fingerprint(function)] = began_as


def _check_call(function: Callable[..., Any], point: Row) -> None:
    if not callable(function):
        raise InputError(f"function must be callable, not {quote(function)}.")
    try:
        inspect.signature(function).bind(**point)
    except TypeError as error:
        raise InputError(f"function does not take the keys of grid ({', '.join(point)}): {error}.") from None
    except ValueError:  # a built-in without a signature
        pass


def _values(result: object, point: Row) -> dict[str, Any]:
    """Return a function's results as they are saved. It may repeat a value of the point."""
    if not isinstance(result, Mapping):
        raise InputError(f"function must return a dict, not {quote(result)}.")
    values = _plain(result)
    for name, value in values.items():
        if name in RESERVED_COLUMNS or (name in point and value != _plain(point[name])):
            raise InputError(f"function returned the key {name!r}, which the row already has.")
    return {name: value for name, value in values.items() if name not in point}


def _plain(value: Any) -> Any:
    """Return a value as JSON gives it back, so that a saved row equals a new one."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f":  # a long double would stay NumPy's
            value = value.astype(float)
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or type(value) in (bool, int, float, str):
        return value
    for kind in (int, float, str):
        if isinstance(value, kind):
            return kind(value)
    raise InputError(f"function must return real numbers, text or lists of them, not {quote(value)}.")
