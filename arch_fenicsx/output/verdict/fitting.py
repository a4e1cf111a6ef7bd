"""Estimate how much paper a report takes. The browser sets it, so the measures follow verdict.html."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..diagrams.catalogue import DiagramName, Drawers
from ..tables.table import TextTable


class Paper(NamedTuple):
    """The measures of a printed page, in millimetres. They hold for A4 and for US Letter."""

    pages: int = 5
    height: float = 251
    width: float = 182
    # What a page may lose at its foot, where a row of pictures does not fit
    lost_at_a_break: float = 30
    # A report of fewer pages than this can afford to keep each short section on one page.
    short_report: float = 3.8
    line: float = 3.9
    letter: float = 1.38
    heading: float = 10
    line_in_a_table: float = 3.7
    letter_in_a_table: float = 1.25
    cell_padding: float = 2.7
    picture_width: float = 88
    tallest_picture: float = 60
    picture_margins: float = 2.5

    @property
    def room(self) -> float:
        return self.pages * self.height - (self.pages - 1) * self.lost_at_a_break


PAPER = Paper()


def text_height(paragraphs: Iterable[str], width: float = PAPER.width) -> float:
    """The gap after each paragraph is a third of a line."""
    return PAPER.line * sum(math.ceil(len(text) * PAPER.letter / width) + 1 / 3 for text in paragraphs)


def table_height(table: TextTable) -> float:
    if not table.rows:
        return 0.0
    rows = [[column.head for column in table.columns], *table.rows]
    widths = _letters_across(table, rows)
    lines = sum(
        max(math.ceil(len(cell) / width) for cell, width in zip(row, widths, strict=True)) for row in rows
    )
    under = math.ceil(len(" ".join(table.notes)) * PAPER.letter_in_a_table / PAPER.width)
    # The title and the gaps take two lines.
    return PAPER.line_in_a_table * (lines + under + 2)


def _letters_across(table: TextTable, rows: Sequence[Sequence[str]]) -> list[float]:
    """Return the width of each column. In a table that is too wide, those of words share what is left."""
    longest = [max(1, *map(len, cells)) for cells in zip(*rows, strict=True)]
    room = (PAPER.width - PAPER.cell_padding * len(longest)) / PAPER.letter_in_a_table
    if sum(longest) <= room:
        return list(longest)
    # A browser first gives each column its longest word.
    least = [
        max([1, *(len(word) for cell in cells for word in cell.split(" "))]) if column.is_text else most
        for column, cells, most in zip(table.columns, zip(*rows, strict=True), longest, strict=True)
    ]
    share = max(room - sum(least), 0) / max(sum(longest) - sum(least), 1)
    return [low + share * (high - low) for low, high in zip(least, longest, strict=True)]


class PictureHeights:
    """Draws each picture once, to learn its shape."""

    def __init__(self) -> None:
        self._known: dict[DiagramName, float] = {}

    def __call__(self, drawers: Drawers) -> float:
        """Return the height of these pictures, two abreast."""
        for name in drawers.keys() - self._known.keys():
            width, height = drawers[name]().get_size_inches()
            self._known[name] = min(PAPER.picture_width * height / width, PAPER.tallest_picture)
        heights = [self._known[name] for name in drawers]
        rows = [heights[first : first + 2] for first in range(0, len(heights), 2)]
        return sum(max(row) + PAPER.picture_margins for row in rows)


def cut_short(text: str, letters: int) -> str:
    if len(text) <= letters:
        return text
    return textwrap.wrap(text, letters - 2)[0] + " …"


def with_short_cells(table: TextTable, letters: int) -> TextTable:
    return table._replace(rows=[[cut_short(cell, letters) for cell in row] for row in table.rows])
