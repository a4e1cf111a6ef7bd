"""The model's lists of points, sizes, axles and positions, each as a table that is read across."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from ...model.faults import KeyPath, dotted
from ...model.reading.values import Table
from ...model.tables import Tables
from ..tables.table import TextTable, places, words
from .written import is_tabulated, written

# What the numbers of an entry are, by the list's key. Any other list of pairs gives a size at some positions.
ROW_NAMES = {
    "points": ("x", "y", "radius"),
    "arcs": ("radius", "angle"),
    "interaction": ("N", "M"),
    "axles": ("behind the first", "weight"),
}
# These say what is reported, and are no part of the structure.
NOT_DESCRIBED = ("output", "sweep")
# A table with more entries than this, or wider ones than a page holds, goes on in further bands.
ENTRIES_ACROSS = 12
LETTERS_ACROSS = 115

# The texts of a list's entries, by the name of their row
Entries = dict[str, list[str]]


def list_tables(model: Tables, most_entries: int) -> list[TextTable]:
    """Return a table for each list that `as_written` leaves out. Of a longer one, it has a selection."""
    return [_table(title, entries, most_entries) for title, entries in _lists(model, ())]


def _lists(table: Table, path: KeyPath) -> Iterator[tuple[str, Entries]]:
    """Yield the title and the entries of each list in a table, and in the tables within it."""
    # Lists of positions that are equally long belong together, as a hanger's two ends do.
    plain_lists: dict[int, Entries] = {}
    for name in table.given(*type(table).model_fields):
        value = getattr(table, name)
        key = name.rstrip("_")
        if key in NOT_DESCRIBED:
            continue
        if isinstance(value, Table):
            yield from _lists(value, (*path, key))
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for index, inner in enumerate(value):
                yield from _lists(inner, (*path, key, index))
        elif is_tabulated(value) and isinstance(value[0], tuple):
            yield dotted((*path, key)), _by_row(key, value)
        elif is_tabulated(value):
            plain_lists.setdefault(len(value), {})[key] = [written(entry) for entry in value]
    for entries in plain_lists.values():
        yield f"{dotted(path)}.{' and .'.join(entries)}", entries


def _by_row(key: str, pairs: tuple[tuple, ...]) -> Entries:
    texts = [[written(number) for number in pair] for pair in pairs]
    rows = map(list, zip_longest(*texts, fillvalue=""))
    return dict(zip(ROW_NAMES.get(key, ("at", key)), rows, strict=False))


def _table(title: str, entries: Entries, most_entries: int) -> TextTable:
    count = max(map(len, entries.values()))
    shown = np.linspace(0, count - 1, min(count, most_entries)).round().astype(int).tolist()
    letters = max(len(f" {texts[index]} ") for texts in entries.values() for index in shown)
    width = min(len(shown), ENTRIES_ACROSS, max(LETTERS_ACROSS // letters, 1))
    rows = []
    for start in range(0, len(shown), width):
        band = shown[start : start + width]
        blanks = [""] * (width - len(band))
        rows.append(["no.", *(str(index + 1) for index in band), *blanks])
        rows += [[name, *(texts[index] for index in band), *blanks] for name, texts in entries.items()]
    notes = []
    if len(shown) < count:
        notes.append(f"These are {len(shown)} of {count:,}. The model's input has them all.")
    (label, *first_numbers), *rows = rows
    return TextTable(title, words(label) + places(*first_numbers), rows, notes)
