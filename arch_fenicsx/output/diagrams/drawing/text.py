"""Measure text, and fit it into the room that there is. Sizes are in typographic points."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .style import PAGE

# Users' text is drawn as it is, never as mathematics.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# Matplotlib fits the letters to pixels, which can widen them by up to this factor.
HINTING = 1.03


def text_width(text: str, size: float = PAGE.font) -> float:
    """Return the width from those of the letters, which is far quicker than setting the text."""
    return HINTING * size * sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    """Return how far a letter advances the text, in a font of size 1."""
    if letter.isspace():
        letter = " "  # Matplotlib cannot measure a line break.
    # Between two strokes, the blank space beside the letter counts too.
    return _measured_width(f"|{letter}|") - _measured_width("||")


@cache
def _measured_width(text: str) -> float:
    with without_font_warnings():
        width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=1), ismath=False)
    return width


def shortened(text: str, size: float = PAGE.font) -> str:
    """Return the text, cut short if it is wider than the page."""
    room = PAGE.width - 3 * PAGE.margin
    while (width := text_width(text, size)) > room:
        text = text[: int(len(text) * room / width) - 2] + "…"
    return text


def wrapped(text: str, room: float) -> list[str]:
    """Return the whole text as lines that fit the room."""
    lines = [text]
    letters = len(text)
    while (widest := max(map(text_width, lines))) > room:
        letters = min(letters - 1, int(letters * room / widest))
        lines = textwrap.wrap(text, letters, break_on_hyphens=False)
    return lines


def round_factor(factor: float) -> float:
    """Return a factor of magnification with one digit, as a caption names it."""
    return float(f"{factor:.1g}")


@contextmanager
def without_font_warnings() -> Iterator[None]:
    """Silence the warnings of letters that the font lacks. They are drawn as boxes, which says enough."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield
