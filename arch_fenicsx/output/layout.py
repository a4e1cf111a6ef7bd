"""Text and tables laid out in 80 columns. Words wrap, and numbers are never cut."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from .display import usual_units
from .tables.table import TextTable

WIDTH = 80
GAP = "  "
# A column has room for a wide character and then some, however crowded its table is.
NARROWEST = 4

# An equation such as "moment = 0 kNm" counts as one word, so that it stays on one line.
_EQUATION = rf"\S+ = -?[\d.]+(?:e-?\d+)? (?:{'|'.join(usual_units())})\b\S*"
_WORD = re.compile(rf"{_EQUATION}|\S+")


def wrap(text: str, width: int = WIDTH) -> list[str]:
    """Break a text into lines. Unlike `textwrap`, this knows that some characters take two columns."""
    if _width(text) <= width:
        return [text]
    lines: list[str] = []
    for word in _WORD.findall(text):
        if lines and _width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines += chop_cells(word, width)
    return lines


def table_lines(table: TextTable) -> list[str]:
    """Return the head, a rule and the rows. Text stands to the left, and numbers to the right."""
    widths = _column_widths(table)
    are_text = [column.is_text for column in table.columns]
    text_columns = [index for index, is_text in enumerate(are_text) if is_text]

    def line(cells: Sequence[str]) -> str:
        return GAP.join(map(_padded, cells, widths, are_text)).rstrip()

    def wrapped(cells: Sequence[str]) -> list[str]:
        return [line(pieces) for pieces in zip_longest(*map(wrap, cells, widths), fillvalue="")]

    lines = wrapped([column.head for column in table.columns])
    lines.append("-" * (sum(widths) + len(GAP) * (len(widths) - 1)))
    for row in table.rows:
        if all(_width(row[index]) <= widths[index] for index in text_columns):
            lines.append(line(row))
        else:
            lines += wrapped(row)
    return lines


def _padded(cell: str, width: int, is_text: bool) -> str:
    if is_text:
        return cell + " " * (width - _width(cell))
    return cell.rjust(width)


def _column_widths(table: TextTable) -> list[int]:
    """Make each column as wide as its cells. Then narrow the widest texts and heads until the table fits.

    Words are broken only if the table does not fit otherwise.
    """
    room = WIDTH - len(GAP) * (len(table.columns) - 1)
    columns = list(zip(table.columns, zip(*table.rows, strict=True), strict=True))
    widest_cells = [max(map(_width, cells)) for _, cells in columns]
    widths = [
        min(max(widest, _width(column.head)), room)
        for column, widest in zip(table.columns, widest_cells, strict=True)
    ]
    if sum(widths) <= room:
        return widths
    least = [
        NARROWEST if column.is_text else max(widest, NARROWEST)
        for column, widest in zip(table.columns, widest_cells, strict=True)
    ]
    longest_words = [_longest_word([column.head, *cells]) for column, cells in columns]
    widths = _narrowed(widths, list(map(max, least, longest_words)), room)
    return _narrowed(widths, least, room)


def _narrowed(widths: Sequence[int], least: Sequence[int], room: int) -> list[int]:
    narrowed = list(widths)
    while sum(narrowed) > room:
        spare = [index for index, width in enumerate(narrowed) if width > least[index]]
        if not spare:
            break
        narrowed[max(spare, key=narrowed.__getitem__)] -= 1
    return narrowed


def _longest_word(texts: Sequence[str]) -> int:
    return max((_width(word) for text in texts for word in text.split()), default=0)


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)
