"""Recognise a grid or a function again in another run.

Fingerprints are stored with saved work: a change to what they hold needs a new journal format.
"""

import dataclasses
import dis
import functools
import hashlib
import re
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_MUTATORS = {"add", "append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update"}
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def fingerprint(value: Any) -> str:
    """A hash of a value. For a function: of its code, and of the user's code and values that it refers to."""
    digest = hashlib.sha256()
    for part in _describe(value, {}):
        digest.update(part.encode(errors="replace") + b"\0")
    return digest.hexdigest()


def _describe(value: Any, seen: dict[int, Any]) -> Iterator[str]:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | float | complex | str | bytes | range | PurePath):
        yield repr(value)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, set | frozenset):
        yield from sorted(fingerprint(item) for item in value)
    elif isinstance(value, tuple) or id(value) not in seen:
        seen[id(value)] = value  # kept alive, so that its id is not used again
        yield "("
        for part in _parts(value):
            yield from _describe(part, seen)
        yield ")"


def _parts(value: Any) -> list[Any]:
    """What a composite value is made of. Of a library's code, only the name counts."""
    if isinstance(value, list | tuple | np.ndarray):
        return list(np.ravel(value) if isinstance(value, np.ndarray) else value)
    if isinstance(value, Mapping):
        return list(value.items()) if isinstance(value, dict) else [type(value).__name__]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_varnames, value.co_consts]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, ModuleType):
        return [value.__name__]
    wrapped = [value.__wrapped__] if callable(value) and hasattr(value, "__wrapped__") else []
    if isinstance(value, FunctionType) and _is_users(value.__module__):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *_referred(value), *wrapped]
    if isinstance(value, type) and _is_users(value.__module__):
        members = vars(value).items()
        return [
            value.__bases__,
            [item for item in members if item[0][:2] != "__" or isinstance(item[1], FunctionType)],
        ]
    if callable(value) and hasattr(value, "__name__"):
        return [value.__name__, *wrapped]
    if dataclasses.is_dataclass(value):
        # Defaults are left out, so that a later release may add a field.
        fields = [(f.name, getattr(value, f.name, None), f.default) for f in dataclasses.fields(value)]
        return [type(value), [(name, item) for name, item, default in fields if item is not default]]
    if hasattr(value, "__dict__") and (
        _is_users(type(value).__module__) or type(value).__name__.endswith("Namespace")
    ):
        return [type(value), vars(value)]
    return [re.sub(r"0x[0-9a-fA-F]+", "", repr(value))]


def _referred(function: FunctionType) -> list[Any]:
    """The globals and enclosed variables that a function reads, less those it changes, such as a counter."""
    instructions = list(_instructions(function.__code__))
    read: dict[str, None] = {}
    changed = set()
    for place, instruction in enumerate(instructions):
        name, following = instruction.argval, instructions[place + 1 : place + 3]
        if instruction.opname in ("STORE_GLOBAL", "STORE_DEREF"):
            changed.add(name)
        elif instruction.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            read[name] = None
            mutates = following[0].opname in ("LOAD_ATTR", "LOAD_METHOD") and following[0].argval in _MUTATORS
            if (
                mutates
                or following[-1].opname == "STORE_SUBSCR"
                or (following[-1].opname, following[-1].arg) == ("COPY", 2)
            ):
                changed.add(name)
    scope = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            scope[name] = cell.cell_contents
        except ValueError:  # not assigned yet
            scope.pop(name, None)
    values = [scope[name] for name in read if name in scope and name not in changed]
    attributes = [i.argval for i in instructions if i.opname in ("LOAD_ATTR", "LOAD_METHOD")]
    for value in values:  # grows, so that a module's submodules are followed too
        if isinstance(value, ModuleType) and _is_users(value.__name__) and len(values) < 1000:
            values.extend(vars(value)[name] for name in attributes if name in vars(value))
    return values


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_users(module: str | None) -> bool:
    if module is None or module == "__main__" or module not in sys.modules:
        return True
    file = getattr(sys.modules[module], "__file__", None)
    if file is None or module.split(".")[0] == "arch_fenicsx":
        return False
    return not file.startswith(_LIBRARIES) and not {"site-packages", "dist-packages"} & set(Path(file).parts)
