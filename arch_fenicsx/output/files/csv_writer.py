"""Rows written as CSV, so that a spreadsheet reads text as text."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import Any

# A spreadsheet would run a text that starts with one of these as a formula.
FORMULA_SIGNS = ("=", "+", "-", "@")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """Write a table with a column for every key of any row. A missing value is an empty cell."""
    rows = list(rows)
    columns = _columns(rows)
    lines = [[_cell(key) for key in columns]]
    lines += [[_cell(row.get(key)) for key in columns] for row in rows]
    _write_lines(path, lines, words=(cell for line in lines for cell in line if isinstance(cell, str)))


def write_long_csv(path: Path, rows: Iterator[Mapping[str, Any]], words: Iterable[str]) -> None:
    """Write a table that is never held whole. All rows have the same keys. `words` holds any user's text."""
    first = list(islice(rows, 1))
    columns = [key for row in first for key in row]
    lines = ([_cell(row[key]) for key in columns] for row in chain(first, rows))
    _write_lines(path, chain([columns], lines), words)


def _columns(rows: list[Mapping[str, Any]]) -> list[str]:
    """Return the keys of all rows. One that earlier rows lack goes before the next key of its own row."""
    columns: list[str] = []
    for keys in dict.fromkeys(map(tuple, rows)):
        known = set(columns)
        place = len(columns)
        for key in reversed(keys):
            if key in known:
                place = columns.index(key)
            else:
                columns.insert(place, key)
    return columns


def _write_lines(path: Path, lines: Iterable[list[Any]], words: Iterable[str]) -> None:
    # Excel needs a byte-order mark to read UTF-8. Without one, plain ASCII suits every reader.
    encoding = "ascii" if all(word.isascii() for word in words) else "utf-8-sig"
    with path.open("w", newline="", encoding=encoding, errors="replace") as file:
        csv.writer(file, lineterminator="\n").writerows(lines)


def _cell(value: Any) -> Any:
    """Return a number as it is, and anything else as one line of text. A sweep's rows may hold anything."""
    if value is None or isinstance(value, int | float):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    elif hasattr(value, "__name__"):
        value = value.__name__
    text = " ".join(str(value).splitlines()).replace("\0", "")
    if text.lstrip().startswith(FORMULA_SIGNS):
        return f"'{text}"
    return text
