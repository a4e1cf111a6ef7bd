"""Faults in a model, each tied to the path of a key."""

from collections.abc import Iterable

from pydantic import ValidationError

from ..errors import InputError, quote

# The keys, and the indices in lists, that lead to a value in the file: ("load", 0, "at")
KeyPath = tuple[str | int, ...]


class Fault(InputError):
    """What is wrong, and where below the value being read: ("at",) or ("depth", 1)."""

    def __init__(self, text: str, *path: str | int) -> None:
        super().__init__(text, *path)
        self.text, self.path = text, path

    def __str__(self) -> str:
        return f"{dotted(self.path)}: {self.text}" if self.path else self.text


class UnitFault(Fault):
    """A value cannot be read as a number of the right dimension."""


class DimensionFault(UnitFault):
    """It is a number with a unit, but of another kind."""


class KeyFault(Fault):
    """A key does not exist."""


def dotted(path: Iterable[str | int]) -> str:
    """A path as users see it. Entries of a list count from 1: load[1].at is in the first load."""
    parts = (
        f"[{p + 1}]" if isinstance(p, int) else f".{p}" if p.isprintable() and len(p) < 60 else f".{quote(p)}"
        for p in path
    )
    return "".join(parts).lstrip(".")


def explain(error: ValidationError) -> Fault:
    """Pydantic's findings as one fault of the first one's kind, a line each."""
    faults = []
    for item in error.errors(include_url=False):
        cause, path, given = item.get("ctx", {}).get("error"), item["loc"], quote(item["input"])
        path = tuple("from" if part == "from_" else part for part in path)
        if isinstance(cause, Fault):
            faults.append(type(cause)(cause.text, *path, *cause.path))
        elif item["type"] == "missing":
            faults.append(Fault("this is missing.", *path))
        else:
            faults.append(Fault(f"{given} is not valid. {item['msg']}.", *path))
    first, more = faults[0], [str(fault) for fault in faults[1:8]]
    return type(first)("\n".join([first.text, *more, *(["..."] if len(faults) > 8 else [])]), *first.path)
