"""What the title of a case's picture must add."""

from ...results.records import CaseRecord


def with_its_scope(title: str, case: CaseRecord) -> str:
    """Return the title, with a second line if the case leaves out its combination's traffic."""
    choice = case.choice
    if choice and choice.combination.has_traffic and not any(choice.traffic):
        return f"{title}\nWithout its traffic"
    return title
