"""Numbers written to the digits that people read."""

import math
import re

DIGITS = 5
# How every number that is rounded to nothing is written
ZERO = "0"
# A number is first cut to so many digits, so that round-off does not decide one that lies halfway.
SURE_DIGITS = 9
# Sizes from the first of these up to the second are written without an exponent.
SMALLEST_PLAIN = 1e-4
LARGEST_PLAIN = 1e9
# The same for a section's constants, whose digits are hard to count in a table
SMALLEST_CONSTANT = 1e-3
LARGEST_CONSTANT = 1e6
# A number such as 7.0151e+09, which is no part of a name
WITH_EXPONENT = re.compile(r"(?<![\w.])(?P<mantissa>\d+(?:\.\d*)?)e(?P<exponent>[+-]\d{1,3})(?!\w)")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Rounding:
    """Writes numbers to the last of the `count` digits of `largest`. A number within `noise` is 0."""

    def __init__(self, largest: float, noise: float = 0.0, count: int = DIGITS) -> None:
        largest = _sure(largest)
        self._noise = noise
        self._count = count
        self._is_plain = SMALLEST_PLAIN <= largest < LARGEST_PLAIN
        self._decimals: int | None = None
        if largest:
            self._decimals = count - 1 - math.floor(math.log10(largest))

    def __call__(self, value: float) -> str:
        if abs(value) <= self._noise:
            return ZERO
        value = _sure(value)
        if self._decimals is None:
            return digits(value, self._count)
        if not self._is_plain:
            text = f"{round(value, self._decimals):.{self._count}g}"
        elif self._decimals > 0:
            text = f"{value:.{self._decimals}f}".rstrip("0").rstrip(".")
        else:
            text = f"{value:.0f}"
        return ZERO if text == "-0" else text


def _sure(value: float) -> float:
    return float(f"{value:.{SURE_DIGITS}g}")


def digits(value: float, count: int = DIGITS) -> str:
    """Write a number by itself, to at least `count` significant digits."""
    return Rounding(abs(value), count=count)(value)


def engineering(value: float, count: int = DIGITS) -> str:
    """Write a constant as a catalogue does. A long one gets a power of ten that is a multiple of 3."""
    value = float(f"{value:.{count}g}")
    if not value or SMALLEST_CONSTANT <= abs(value) < LARGEST_CONSTANT:
        return digits(value, count)
    exponent = 3 * math.floor(math.log10(abs(value)) / 3)
    return _times_ten_to(exponent, digits(value / 10**exponent, count))


def with_powers_of_ten(text: str) -> str:
    """Return the text as it is printed on a page, with 7.0151 × 10⁹ in place of 7.0151e+09."""
    return WITH_EXPONENT.sub(lambda match: _times_ten_to(int(match["exponent"]), match["mantissa"]), text)


def _times_ten_to(exponent: int, mantissa: str) -> str:
    """The spaces are such that no line breaks at them."""
    return f"{mantissa}\u00a0×\u00a010{str(exponent).translate(SUPERSCRIPTS)}"
