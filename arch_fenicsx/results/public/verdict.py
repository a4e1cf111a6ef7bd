"""What `check` returns."""

from functools import cached_property

from .. import json
from ..verdict import VerdictRecord
from .view import ViewWithMessages


class Verdict(ViewWithMessages[VerdictRecord]):
    """Whether a design passes, fails or is not yet shown to do either. Each part is as the JSON has it.

    Attributes:
        verdict: "fail" if an item fails, else "open" if one is open, else "pass".
        items: By name: the "status", the "value" that governs, and the "reason" why it is not a pass. An open
            one has the "keys" that would settle it.
        rating: The "factor" on the traffic that the strength allows, and whether it "covers_stability".
            None without traffic or a strength.
        weight: The unfactored self-weight of the members. None without a unit weight or a density.
        assumed: Sentences on what the analysis takes for granted.
        not_checked: What the verdict leaves out.
        notes: Sentences on what was done.
        warnings: Sentences on what may be wrong.
    """

    _shown = ("verdict", "items", "rating", "weight")

    @property
    def verdict(self) -> str:
        return self.record.status.value

    @cached_property
    def items(self) -> dict[str, json.Json]:
        return {name: json.item(item) for name, item in self.record.items.items()}

    @cached_property
    def rating(self) -> json.Json | None:
        return json.rating_of_a_verdict(self.record)

    @property
    def weight(self) -> float | None:
        return self.record.weight

    @property
    def assumed(self) -> list[str]:
        return list(self.record.assumed)

    @property
    def not_checked(self) -> list[str]:
        return list(self.record.not_checked)

    def to_dict(self) -> json.Json:
        """Return what `arch-fenicsx check --json` prints."""
        return json.verdict(self.record)
