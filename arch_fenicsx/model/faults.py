"""Faults in a model, each tied to the path of a key."""

from collections.abc import Iterable

from pydantic import ValidationError

from ..errors import InputError, quote

# The keys, and the indices in lists, that lead to a value in the file: ("load", 0, "at")
KeyPath = tuple[str | int, ...]
# A message quotes and shortens a key of this length, and lists at most so many faults.
LONGEST_PLAIN_KEY = 60
MAX_FAULTS = 8


class Fault(InputError):
    """This says what is wrong, and where below the value being read: ("at",) or ("depth", 1)."""

    def __init__(self, text: str, *path: str | int) -> None:
        super().__init__(text, *path)
        self.text = text
        self.path = path

    def __str__(self) -> str:
        return f"{dotted(self.path)}: {self.text}" if self.path else self.text


class UnitFault(Fault):
    """A value cannot be read as a number of the right dimension."""


class DimensionFault(UnitFault):
    """It is a number with a unit, but of another kind."""


class KeyFault(Fault):
    """A key does not exist."""


def dotted(path: Iterable[str | int]) -> str:
    """Write a path as users see it. Entries of a list count from 1: load[1].at is in the first load."""
    return "".join(map(_step, path)).lstrip(".")


def _step(key: str | int) -> str:
    if isinstance(key, int):
        return f"[{key + 1}]"
    if key.isprintable() and len(key) < LONGEST_PLAIN_KEY:
        return f".{key}"
    return f".{quote(key)}"


def explain(error: ValidationError) -> Fault:
    """Return Pydantic's findings as one fault of the first one's kind, a line each."""
    faults = []
    for item in error.errors(include_url=False):
        cause = item.get("ctx", {}).get("error")
        given = quote(item["input"])
        path = tuple("from" if key == "from_" else key for key in item["loc"])
        if isinstance(cause, Fault):
            faults.append(type(cause)(cause.text, *path, *cause.path))
        elif item["type"] == "missing":
            faults.append(Fault("this is missing.", *path))
        else:
            faults.append(Fault(f"{given} is not valid. {item['msg']}.", *path))
    first, *others = faults[:MAX_FAULTS]
    lines = [first.text, *map(str, others)]
    if len(faults) > MAX_FAULTS:
        lines.append("...")
    return type(first)("\n".join(lines), *first.path)
