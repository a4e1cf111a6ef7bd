"""Messages on which cases, and which choices of the combinations, the results hold."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...errors import listed
from ...model.combinations import Choice
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning


def why_left_out(error: Exception) -> str:
    return f"{error} Only its combinations are in the results."


def left_out(reasons: Mapping[str, str]) -> list[Message]:
    return [warning(Code.CASE_LEFT_OUT, why, case) for case, why in reasons.items()]


def some_choices_checked(combinations: Sequence[str]) -> Iterator[Message]:
    if combinations:
        text = (
            f"{listed(combinations)} can be chosen in too many ways to check each for buckling. Those that "
            "govern a result or most compress a section were checked, so another may buckle a little sooner."
        )
        yield note(Code.SOME_CHOICES_CHECKED, text, *combinations)


def one_choice_shown(structure: Structure) -> Message:
    measure = "utilisation" if structure.checks else "|M|"
    return note(
        Code.ONE_CHOICE_SHOWN,
        f"Where a combination leaves choices, the one with the greatest {measure} is shown, or in service "
        "the one that moves most. The warnings cover the others too, and the envelope gives the ranges over "
        "all.",
    )


def first_of_each(messages: Iterable[Message], choices: Iterable[Choice]) -> list[Message]:
    """Return the first message of each case and combination. Each must have one label as its subject."""
    combination_of = {choice.label: choice.combination.name for choice in choices}
    first: dict[str, Message] = {}
    for message in messages:
        (label,) = map(str, message.subject)
        first.setdefault(combination_of.get(label, label), message)
    return list(first.values())
