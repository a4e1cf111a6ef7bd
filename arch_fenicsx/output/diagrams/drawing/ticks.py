"""The ticks of Matplotlib's axes, placed and written as the diagrams need them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, MaxNLocator

from ...rounding import SURE_DIGITS, Rounding, with_powers_of_ten


class PlainNumbers(Formatter):
    """Writes each tick in full, as the tables write numbers, with no common factor or offset."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        assert self.axis
        largest = float(np.abs(self.axis.get_view_interval()).max())
        return with_powers_of_ten(Rounding(largest, count=SURE_DIGITS)(x))


class RoundTicks(MaxNLocator):
    """Places ticks at round numbers, but only where both the view and the stretch `within` reach."""

    def __init__(
        self,
        intervals: int,
        steps: Sequence[float] = (1, 2, 5, 10),
        whole: bool = False,
        within: tuple[float, float] = (-np.inf, np.inf),
    ) -> None:
        super().__init__(intervals, steps=steps, integer=whole, min_n_ticks=1)
        self._within = within

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = np.clip(sorted([vmin, vmax]), *self._within)
        if low == high:
            return []
        round_off = 1e-10 * (high - low)
        # Matplotlib would also build the ticks just outside the view, and each costs time.
        return [
            tick for tick in super().tick_values(low, high) if low - round_off <= tick <= high + round_off
        ]


def tick_labels(axis: Axis) -> list[str]:
    """Return the texts of an axis's ticks in its present view, without building the ticks."""
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
