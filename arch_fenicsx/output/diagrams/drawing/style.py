"""The colours and the sizes that all diagrams share."""

from typing import NamedTuple

INK = "#222222"
GREY = "#8a8a8a"
PALE = "#d9d9d9"
RED = "#c0392b"
BLUE = "#1f6fb4"
ORANGE = "#d9822b"
GREEN = "#2e8b57"

DPI = 150
POINTS_PER_INCH = 72


class _Page(NamedTuple):
    """The measures of a diagram, in typographic points."""

    width: float = 440  # small enough that the text can be read with two diagrams side by side on paper
    margin: float = 5
    font: float = 9.5
    title_font: float = 10.5
    line: float = 13  # the height of a line of text


PAGE = _Page()


def colour_of_sign(value: float) -> str:
    if value < 0:
        return RED
    return BLUE
