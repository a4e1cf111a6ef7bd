"""Recognise a grid or a function again in another run.

Fingerprints are stored with saved work: a change to what they hold needs a new journal format.
"""

import dataclasses
import dis
import functools
import hashlib
import importlib.util
import re
import sys
import sysconfig
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..memory import unguarded

_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class _Reach(NamedTuple):
    """How far a description follows what a value refers to."""

    depth: int = 100
    values_of_a_function: int = 1000


_REACH = _Reach()


def fingerprint(value: Any) -> str:
    """Hash a value. A function counts with its code, and the user's code and values that it refers to."""
    digest = hashlib.sha256()
    for part in _describe(value, {}, 0):
        digest.update(part.encode(errors="replace") + b"\0")
    return digest.hexdigest()


def script_fingerprint(function: Any) -> str:
    """Hash a function's code and the whole file that defines it. Without such a file, return no text."""
    while isinstance(function, functools.partial):
        function = function.func
    code = getattr(function, "__code__", None)
    with suppress(OSError):
        if code is not None:
            return fingerprint([code, Path(code.co_filename).read_bytes()])
    return ""


def is_table(value: Any) -> bool:
    """Return whether a value is a `Model`, or a part of one."""
    return type(value).__module__.startswith("arch_fenicsx.") and hasattr(value, "model_fields_set")


def _describe(value: Any, seen: dict[int, Any], depth: int) -> Iterator[str]:
    """Yield the texts that stand for a value. `seen` holds what is described already, by its id."""
    value = unguarded(value)
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | complex | str | bytes | range | PurePath):
        yield repr(value)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, set | frozenset):
        yield from sorted("".join(_describe(item, dict(seen), depth + 1)) for item in value)
    elif depth < _REACH.depth and (isinstance(value, tuple) or id(value) not in seen):
        seen[id(value)] = value  # kept alive, so that its id is not used again
        yield "("
        for part in _parts(value):
            yield from _describe(part, seen, depth + 1)
        yield ")"


def _parts(value: Any) -> list[Any]:
    """Return what a composite value is made of."""
    if isinstance(value, list | tuple | deque | np.ndarray):
        items = list(np.ravel(value) if isinstance(value, np.ndarray) else value)
        if _is_users(type(value).__module__):
            items.append(type(value))
        return items
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_varnames, value.co_consts]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, FunctionType | type | ModuleType):
        return _definition(value)
    if dataclasses.is_dataclass(value):
        # Defaults are left out, so that a later release may add a field.
        fields = [(f.name, getattr(value, f.name, None), f.default) for f in dataclasses.fields(value)]
        return [type(value), [(name, item) for name, item, default in fields if item is not default]]
    if is_table(value):  # likewise
        return [[(name, item) for name, item in vars(value).items() if name in value.model_fields_set]]
    for name in ("__wrapped__", "__func__", "fget", "pyfunc"):  # a decorated function
        if isinstance(inner := getattr(value, name, None), FunctionType):
            return [inner]
    try:
        return [value.__reduce_ex__(2)]  # all that pickle would save
    except Exception:
        return [re.sub(r"0x[0-9a-fA-F]+", "", repr(value))]


def _definition(value: FunctionType | type | ModuleType) -> list[Any]:
    """Return what defines a function, a class or a module. Of a library's, only the name counts."""
    if isinstance(value, ModuleType):
        return [value.__name__]
    if not _is_users(value.__module__):
        return [value.__name__, getattr(value, "__wrapped__", None)]
    members = [
        (name, member)
        for name, member in vars(value).items()
        if not name.startswith("__") or isinstance(member, FunctionType)
    ]
    if isinstance(value, type):
        return [value.__bases__, members]
    return [value.__code__, value.__defaults__, value.__kwdefaults__, members, *_referred(value)]


def _referred(function: FunctionType) -> list[Any]:
    """Return the globals and enclosed variables that a function reads, and the user's files it imports."""
    # The arguments of its instructions, by the kind of instruction
    names: defaultdict[str, list[str]] = defaultdict(list)
    for instruction in _instructions(function.__code__):
        names[instruction.opname].append(instruction.argval)
    scope = _scope(function)
    read = dict.fromkeys([*names["LOAD_GLOBAL"], *function.__code__.co_freevars])
    values = [scope[name] for name in read if name in scope]
    attributes = dict.fromkeys([*names["LOAD_ATTR"], *names["LOAD_METHOD"]])
    for value in values:  # which grow, so that a module's submodules are followed too
        has_room = len(values) < _REACH.values_of_a_function
        if isinstance(value, ModuleType) and _is_users(value.__name__) and has_room:
            values.extend(vars(value)[name] for name in attributes if name in vars(value))
    return values + _users_sources(names["IMPORT_NAME"])


def _scope(function: FunctionType) -> dict[str, Any]:
    """Return a function's globals and enclosed variables, by name."""
    scope = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            scope[name] = cell.cell_contents
    return scope


def _users_sources(modules: list[str]) -> list[bytes]:
    """Return the text of those modules that are the user's own."""
    sources = []
    for name in modules:
        with suppress(ImportError, ValueError, OSError):
            spec = importlib.util.find_spec(name)
            if spec and spec.has_location and _is_users_file(name, spec.origin):
                sources.append(Path(spec.origin or "").read_bytes())
    return sources


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_users(module: str | None) -> bool:
    if module is None or module == "__main__" or module not in sys.modules:
        return True
    return _is_users_file(module, getattr(sys.modules[module], "__file__", None))


def _is_users_file(module: str, file: str | None) -> bool:
    if file is None or module.split(".")[0] == "arch_fenicsx":
        return False
    return not file.startswith(_LIBRARIES) and not {"site-packages", "dist-packages"} & set(Path(file).parts)
