"""Write files so that a failure leaves the earlier ones whole, and text stays text."""

import csv
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import ArchError, InputError
from .scratch import scratch_folder


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all of them have been written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            yield scratch
            files = sorted(scratch.iterdir())
            for file in files:
                if (folder / file.name).is_dir():
                    raise InputError(f"Cannot write {folder / file.name}: it is a folder.")
                with file.open("rb") as written:
                    os.fsync(written.fileno())
            for file in files:
                file.replace(folder / file.name)
    except OSError as error:
        raise cannot(f"write into {folder}", error) from error


def cannot(action: str, error: OSError) -> ArchError:
    """A path through a file is the user's slip. Anything else is the machine's fault."""
    if isinstance(error, FileExistsError | NotADirectoryError):
        return InputError(f"Cannot {action}: part of that path is a file, not a folder.")
    return ArchError(f"Cannot {action}: {error.strerror or error}.")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]]) -> None:
    """A table with a column for every key of any row. A missing value is an empty cell."""
    rows = list(rows)
    columns = _columns(rows)
    cells = [[_cell(key) for key in columns], *([_cell(row.get(key)) for key in columns] for row in rows)]
    _write_cells(path, cells, words=(cell for row in cells for cell in row if isinstance(cell, str)))


def _columns(rows: list[Mapping[str, Any]]) -> list[str]:
    """A key that earlier rows lack goes before the next key of its own row, so that like stay together."""
    columns: list[str] = []
    for keys in dict.fromkeys(map(tuple, rows)):
        known, place = set(columns), len(columns)
        for key in reversed(keys):
            if key in known:
                place = columns.index(key)
            else:
                columns.insert(place, key)
    return columns


def write_long_csv(path: Path, rows: Iterator[Mapping[str, Any]], words: Iterable[str]) -> None:
    """A table that is never held whole. All rows have the same keys; `words` holds any user's text."""
    first = list(islice(rows, 1))
    columns = [key for row in first for key in row]
    cells = ([_cell(row[key]) for key in columns] for row in chain(first, rows))
    _write_cells(path, chain([columns], cells), words)


def _write_cells(path: Path, cells: Iterable[list[Any]], words: Iterable[str]) -> None:
    # Excel needs a byte-order mark to read UTF-8. Without one, plain ASCII suits every reader.
    encoding = "ascii" if all(word.isascii() for word in words) else "utf-8-sig"
    with path.open("w", newline="", encoding=encoding, errors="replace") as file:
        csv.writer(file, lineterminator="\n").writerows(cells)


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, int | float):
        return value
    value = value.tolist() if hasattr(value, "tolist") else getattr(value, "__name__", value)
    text = " ".join(str(value).splitlines()).replace("\0", "")
    # A spreadsheet would run such text as a formula.
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def file_names(names: Iterable[str]) -> dict[str, str]:
    """A safe part of a file name for each name, distinct also where letter case does not count."""
    result: dict[str, str] = {}
    for name in names:
        letters = re.sub(r"[^\w]+", "-", unicodedata.normalize("NFKC", name).lower())
        stem = candidate = letters.strip("-")[:40] or "case"
        number = 1
        while candidate in result.values():
            number += 1
            candidate = f"{stem}-{number}"
        result[name] = candidate
    return result
