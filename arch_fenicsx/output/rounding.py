"""Numbers written to the digits that people read."""

import math

DIGITS = 5
# How every number that is rounded to nothing is written
ZERO = "0"
# A number is first cut to so many digits, so that round-off does not decide one that lies halfway.
SURE_DIGITS = 9
# Sizes from the first of these up to the second are written without an exponent.
SMALLEST_PLAIN = 1e-4
LARGEST_PLAIN = 1e9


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
