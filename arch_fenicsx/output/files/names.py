"""The parts of files' names that come from the model."""

import re
import unicodedata
from collections.abc import Iterable

from ...model.elements import ARCH
from ...results.records import LineRecord

LONGEST_STEM = 40


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Return a safe part of a file's name for each name. They differ even where case does not count."""
    stems: dict[str, str] = {}
    for name in names:
        letters = re.sub(r"[^\w]+", "-", unicodedata.normalize("NFKC", name).lower())
        stem = letters.strip("-")[:LONGEST_STEM] or "case"
        candidate = stem
        number = 1
        while candidate in stems.values():
            number += 1
            candidate = f"{stem}-{number}"
        stems[name] = candidate
    return stems


def numbered(kind: str, number: int | None) -> str:
    """Write an element or a diagram, such as tie[1], as tie-1: a shell takes brackets for a pattern."""
    return kind if number is None else f"{kind}-{number}"


def line_name(line: LineRecord) -> str:
    """Return the stem of an influence line's files, such as influence-M-on-deck-at-s12."""
    quantity, element = line.effect
    if element is None:
        name = f"influence-{quantity}"
    elif element.is_bar:
        name = f"influence-{numbered(*element)}"
    else:
        name = f"influence-{numbered(*element)}.{quantity}"
    if section := line.section:
        if section.member != ARCH:
            name += f"-on-{numbered(*section.member)}"
        name += f"-at-s{section.s:.6g}"
    return name
