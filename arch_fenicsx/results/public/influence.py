"""What `influence` returns."""

from functools import cached_property

from ...numerics.piecewise import Array
from .. import json
from ..records import LineRecord
from .view import ViewWithMessages


class InfluenceLine(ViewWithMessages[LineRecord]):
    """A quantity under a unit downward force. At a jump, a place stands twice: just left, and just right.

    Attributes:
        of: The quantity's name.
        at: The section's x, y and s, or None for a reaction or a tie.
        x: The places of the force.
        s: The places of the force, as arc lengths.
        value: The quantity at each. Its `extremes` are among them.
        error_estimate: Relative to the largest value.
        warnings: Sentences on what may be wrong.
        notes: Sentences on what was done.
    """

    _shown = ("of", "at", "error_estimate", "warnings", "notes")

    @property
    def of(self) -> str:
        return str(self.record.effect)

    @cached_property
    def at(self) -> json.Json | None:
        section = self.record.section
        return json.place(section, self.record.structure) if section else None

    @property
    def x(self) -> Array:
        return self.record.x

    @property
    def s(self) -> Array:
        return self.record.s

    @property
    def value(self) -> Array:
        return self.record.value

    @property
    def error_estimate(self) -> float:
        return self.record.error_estimate

    @cached_property
    def extremes(self) -> json.Json:
        return json.line_extremes(self.record)

    def to_dict(self) -> json.Json:
        """Return what `arch-fenicsx influence --json` prints."""
        return json.line(self.record)
