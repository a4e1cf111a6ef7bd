"""The item `deflection`: the greatest |uy| in service, over its limit."""

from ...errors import StabilityError
from ...results.stability import digits_above
from ...results.verdict import DEFLECTION, Item, fails, is_open
from ..deflection import envelope_deflection
from ..envelope_analysis import EnvelopeAnalysis


def deflection_item(analysis: EnvelopeAnalysis) -> Item:
    """The model must have limits."""
    try:
        deflection, settled = envelope_deflection(analysis)
    except StabilityError as error:
        return Item(DEFLECTION, None, [fails(str(error))])
    assert deflection is not None
    reasons = []
    if deflection.value > 1:
        reasons.append(fails(f"The deflection is {digits_above(deflection.value, 1)} times its limit."))
    if not settled:
        text = (
            "The search for the worst traffic did not settle, so another placement may deflect it more. Give "
            "some placements as a [[load]] each, in place of the traffic."
        )
        reasons.append(is_open(text, "load"))
    return Item(DEFLECTION, deflection.uy._replace(value=deflection.value), reasons, deflection=deflection)
