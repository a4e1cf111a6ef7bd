"""Reasons that several items give."""

from collections.abc import Sequence

from ...errors import listed
from ...results.messages import Message
from ...results.verdict import Reason, is_open


def open_assumption(warning: Message) -> Reason:
    """Return a warning as a reason. Its subject must be the keys that would settle it."""
    return is_open(warning.text, *map(str, warning.subject))


def missing_strength(keys: Sequence[str]) -> Reason:
    shown = ["[strength]" if key == "strength" else key for key in keys]
    return is_open(f"A strength is missing: give {listed(shown, quoted=False)}.", *keys)
