"""The warning of a deflection above its limit."""

from collections.abc import Iterator

from ...results.deflection import Deflection
from ...results.messages import Code, Message, warning
from ...results.stability import digits_above


def above_the_limit(deflection: Deflection | None) -> Iterator[Message]:
    if deflection and deflection.value > 1:
        assert deflection.uy.location and deflection.uy.cause
        member = deflection.uy.location.member
        label = deflection.uy.cause.label
        text = (
            f"The deflection of {member.in_a_sentence} under '{label}' is "
            f"{digits_above(deflection.value, 1)} times its limit."
        )
        yield warning(Code.DEFLECTION_ABOVE_LIMIT, text, member, label)
