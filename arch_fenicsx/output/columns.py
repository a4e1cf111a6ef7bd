"""Text and tables laid out in 80 columns. Words wrap; numbers are never cut."""

import re
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from .tables import TextTable

WIDTH = 80
GAP = "  "
# "moment = 0 kNm" stays on one line.
_WORD = re.compile(r"\S+ = -?[\d.]+(?:e-?\d+)? (?:kNm|kN|kip|kip.ft|m|ft)\b\S*|\S+")
# Room for a wide character and then some, however crowded a table is
NARROWEST = 4


def wrap(text: str, width: int = WIDTH) -> list[str]:
    """Unlike `textwrap`, this knows that some scripts take two columns a character."""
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
    widths = _column_widths(table)
    is_text = [column in table.text for column in range(len(widths))]

    def line(cells: list[str] | tuple[str, ...]) -> str:
        padded = (
            cell + " " * (width - _width(cell)) if text else cell.rjust(width)
            for cell, width, text in zip(cells, widths, is_text, strict=True)
        )
        return GAP.join(padded).rstrip()

    def lines(row: list[str]) -> list[str]:
        if all(_width(row[column]) <= widths[column] for column in table.text):
            return [line(row)]
        return wrapped(row)

    def wrapped(row: list[str]) -> list[str]:
        return [line(cells) for cells in zip_longest(*map(wrap, row, widths), fillvalue="")]

    rule = "-" * (sum(widths) + len(GAP) * (len(widths) - 1))
    return [*wrapped(table.head), rule, *(text for row in table.rows for text in lines(row))]


def _column_widths(table: TextTable) -> list[int]:
    """As wide as the cells, less what the widest words and heads must give up for the table to fit."""
    cells = [max(map(_width, column)) for column in zip(*table.rows, strict=True)]
    widths = [max(width, _width(head)) for width, head in zip(cells, table.head, strict=True)]
    least = [NARROWEST if i in table.text else max(width, NARROWEST) for i, width in enumerate(cells)]
    room = WIDTH - len(GAP) * (len(widths) - 1)
    widths = [min(width, room) for width in widths]
    while sum(widths) > room and (spare := [i for i, width in enumerate(widths) if width > least[i]]):
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)
