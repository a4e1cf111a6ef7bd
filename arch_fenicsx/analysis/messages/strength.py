"""Messages on the utilisation, and on what it covers."""

from collections.abc import Iterator

from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.stability import SAFE, StabilityCheck, digits_above
from ...results.values import Extreme

RATING_OF_STRENGTH = note(
    Code.RATING_OF_STRENGTH,
    "The rating is of strength alone. Buckling was checked under the traffic as it is given.",
)


def overload(utilisation: Extreme | None) -> Iterator[Message]:
    if utilisation and utilisation.value > 1:
        assert utilisation.location and utilisation.cause
        member = utilisation.location.member
        label = utilisation.cause.label
        text = (
            f"The utilisation is {digits_above(utilisation.value, 1)}, above 1: {member.in_a_sentence} "
            f"fails the {utilisation.check} check under '{label}'."
        )
        yield warning(Code.OVERLOADED, text, member, label)


def without_stability(
    structure: Structure, utilisation: Extreme | None, check: StabilityCheck
) -> Iterator[Message]:
    """Warn of a utilisation whose first-order forces may be too small."""
    if utilisation and check.is_low and structure.model.analysis.order == 1:
        yield warning(
            Code.UTILISATION_WITHOUT_STABILITY,
            f"The utilisation is of first-order forces, and a buckling factor is below {SAFE}, so it does "
            "not cover stability. Set order = 2 and an imperfection.",
        )


def scope(structure: Structure) -> list[Message]:
    """Return the model's own notes on its checks of strength."""
    if not structure.checks:
        return []
    return [note(Code.SCOPE_OF_STRENGTH, text) for text in structure.checks.notes()]
