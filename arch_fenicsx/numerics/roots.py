"""Find many roots at once, each within its own bracket.

SciPy does this only from version 1.15, in `scipy.optimize.elementwise`, and importing `scipy.optimize` would
slow the start of every command. The brackets here are so narrow that a few plain steps are enough.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Brackets(NamedTuple):
    """Intervals, and a function's values at their ends. The four arrays have one shape."""

    low: NDArray[Any]
    high: NDArray[Any]
    at_low: NDArray[Any]
    at_high: NDArray[Any]

    def chord_roots(self) -> NDArray[Any]:
        """Return where each chord crosses zero, or the end that is nearer to that if it lies outside."""
        width = self.high - self.low
        fall = self.at_low - self.at_high
        step = np.divide(width * self.at_low, fall, out=np.zeros(width.shape), where=fall != 0)
        return np.asarray(self.low + np.clip(step, 0, width))

    def narrowed(self, points: NDArray[Any], values: NDArray[Any]) -> "Brackets":
        """Return the brackets in which each point replaces the end whose value has the same sign."""
        replaces_high = (values > 0) == (self.at_high > 0)
        return Brackets(
            low=np.where(replaces_high, self.low, points),
            high=np.where(replaces_high, points, self.high),
            at_low=np.where(replaces_high, self.at_low, values),
            at_high=np.where(replaces_high, values, self.at_high),
        )


def regula_falsi(
    function: Callable[[NDArray[Any]], NDArray[Any]], brackets: Brackets, steps: int
) -> NDArray[Any]:
    """Return a root in each bracket, after so many steps. The function should be nearly straight in each."""
    roots = brackets.chord_roots()
    for _ in range(steps - 1):
        brackets = brackets.narrowed(roots, function(roots))
        roots = brackets.chord_roots()
    return roots
