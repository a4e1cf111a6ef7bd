"""The axis as a true curve of t, the share of the arc length from the left end."""

from .arcs import Circle
from .base import Axis, Points, Side
from .shapes import make_axis

__all__ = ["Axis", "Circle", "Points", "Side", "make_axis"]
