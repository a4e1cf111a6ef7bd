"""The greatest deflection beside its limit."""

from ...results.deflection import Deflection
from ...results.records import SolveOrEnvelope
from ..display import UTILISATION_DIGITS, Display
from ..phrases import WITHOUT_TRAFFIC, cause, traffic_position
from ..rounding import digits


def deflection_findings(record: SolveOrEnvelope, display: Display) -> dict[str, str]:
    deflection = record.deflection
    if deflection is None:
        return {}
    verdict = "ABOVE 1" if deflection.value > 1 else "at most 1"
    ratio = digits(deflection.value, UTILISATION_DIGITS)
    text = f"{ratio} of its limit, {verdict}: {deflection_in_words(deflection, display)}."
    if record.leaves_out_traffic:
        text += f" {WITHOUT_TRAFFIC}"
    return {"Deflection": text}


def deflection_in_words(deflection: Deflection, display: Display) -> str:
    """Give its size, its limit, its place, its combination and its traffic."""
    uy = deflection.uy
    assert uy.location and uy.cause
    size = display.amount("uy", deflection.size, UTILISATION_DIGITS)
    limit = display.amount("uy", deflection.limit, UTILISATION_DIGITS)
    direction = "up" if uy.value > 0 else "down"
    place = display.place(uy.location, with_member=True)
    text = f"{size} {direction} against {limit}, at {place}, under {cause(uy.cause)}"
    if uy.cause.traffic.is_on_the_span:
        text += f", with {traffic_position(uy.cause.traffic, display)}"
    return text
