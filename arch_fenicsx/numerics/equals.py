"""When two values count as equal, so that their order chooses between them, and round-off does not."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Key = TypeVar("Key")

# Values are equal if they differ by the tolerance times their quantity's peak. But that share is at least the
# first, since builds differ by up to 1e-12, and at most the second, lest a difference that matters be hidden.
LEAST_SHARE, GREATEST_SHARE = 1e-9, 1e-6


def equal_share(tolerance: float) -> float:
    return min(max(tolerance, LEAST_SHARE), GREATEST_SHARE)


def first_highest(values: ArrayLike, slack: ArrayLike, axis: int = 0) -> NDArray[Any]:
    """The first index along an axis whose value is within `slack` of the highest."""
    values = np.asarray(values)
    return np.asarray((values >= values.max(axis=axis, keepdims=True) - slack).argmax(axis=axis))


def leftmost_highest(values: ArrayLike, places: ArrayLike, slack: ArrayLike) -> NDArray[Any]:
    """Return the index along the first axis of the least place whose value equals the highest."""
    values = np.asarray(values)
    is_equal = values >= values.max(axis=0) - slack
    return np.asarray(np.where(is_equal, places, np.inf).argmin(axis=0))


def first_greatest(values: Mapping[Key, float], tolerance: float = 0.0, peak: float = 0.0) -> Key:
    """The first key whose value equals the greatest. `peak` is the quantity's, if that may be larger."""
    heights = np.array(list(values.values()))
    slack = equal_share(tolerance) * max(peak, np.abs(heights).max())
    return list(values)[int(first_highest(heights, slack))]


def first_least(values: Mapping[Key, float], tolerance: float = 0.0, peak: float = 0.0) -> Key:
    return first_greatest({key: -value for key, value in values.items()}, tolerance, peak)
