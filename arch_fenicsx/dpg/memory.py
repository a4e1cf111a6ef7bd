"""The limit on a study's memory. Each study checks its estimate against it before it allocates."""

import math
import os
from dataclasses import dataclass

from ..errors import InputError, quote

# The variable of the environment that sets the limit, in GB, and its default
VARIABLE = "ARCH_FENICSX_MEMORY"
DEFAULT_GB = 1.5
# What Python and the libraries take of it
LIBRARIES_GB = 0.15
NUMBERS_PER_GB = 1e9 / 8
# So few elements are not worth an estimate. A solve checks the count of its load cases itself.
SMALL = 4

# Advice for the messages
COARSER = "Use a coarser mesh, a lower degree, or fewer breakpoints and point loads."
THIN_LAYERS = "The solutions change too fast for that, as they do on very stiff bedding."


class SizeError(InputError):
    """A study would pass the limit on memory."""


@dataclass(frozen=True)
class Footprint:
    """An estimate of memory, in floating-point numbers."""

    per_element: float
    # Factors are kept only up to a total, beyond which they are computed again.
    kept_per_element: float = 0.0
    most_kept: float = 0.0

    def __add__(self, other: "Footprint") -> "Footprint":
        return Footprint(
            self.per_element + other.per_element,
            self.kept_per_element + other.kept_per_element,
            self.most_kept + other.most_kept,
        )

    def __rmul__(self, times: float) -> "Footprint":
        return Footprint(times * self.per_element, times * self.kept_per_element, times * self.most_kept)

    def most_elements(self) -> int:
        """Return the count of elements that fits the limit, rounded down to two digits."""
        room = _room()
        with_all_kept = room / (self.per_element + self.kept_per_element)
        most = int(max(with_all_kept, (room - self.most_kept) / self.per_element))
        return most - most % 10 ** max(len(str(most)) - 2, 0)

    def check(self, elements: float, what: str, advice: str) -> None:
        """Refuse more elements than fit. `what` names the work, and `advice` says how to lessen it."""
        most = self.most_elements()
        if elements > most:
            count = f"{elements:,.0f}" if elements < 1e9 else f"{elements:.1e}"
            raise _refusal(
                f"{what} is limited to a mesh of {most:,} elements", f", and needs {count}. {advice}"
            )


# What it takes to make a mesh and to sample functions on it. Each study then checks its own, lower limit.
NODES_ALONE = Footprint(per_element=150)


def check_numbers(numbers: float, what: str, advice: str) -> None:
    """Refuse work whose size is not one of elements."""
    if numbers > _room():
        needed = LIBRARIES_GB + numbers / NUMBERS_PER_GB
        raise _refusal(f"{what} must stay", f", and needs about {needed:.3g} GB. {advice}")


def limit_in_gb() -> float:
    text = os.environ.get(VARIABLE)
    if not text:
        return DEFAULT_GB
    try:
        limit = float(text)
    except ValueError:
        limit = math.nan
    if not LIBRARIES_GB < limit <= 1e6:
        raise InputError(f"{VARIABLE} must be a number of GB above {LIBRARIES_GB}, not {quote(text)}.")
    return limit


def _room() -> float:
    return (limit_in_gb() - LIBRARIES_GB) * NUMBERS_PER_GB


def _refusal(start: str, end: str) -> SizeError:
    return SizeError(f"{start} within {limit_in_gb():g} GB of memory{end} {VARIABLE} sets that limit, in GB.")
