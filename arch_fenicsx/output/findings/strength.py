"""The utilisation, the rating and the deflection, which come before all else."""

from ...errors import LISTED
from ...model.elements import ElementId
from ...numerics.equals import GREATEST_SHARE, first_greatest
from ...results.quantities import IN_PLANE, UTILISATION
from ...results.records import EnvelopeRecord, SolveOrEnvelope, SolveRecord
from ...results.values import Extreme, Rating
from ..display import UTILISATION_DIGITS, Display
from ..phrases import cause, check_and_place, traffic_position
from ..rounding import digits
from .deflection import deflection_findings
from .masonry import masonry_findings


def strength_findings(record: SolveOrEnvelope, display: Display) -> dict[str, str]:
    findings = masonry_findings(record, display)
    if record.utilisation:
        findings["Utilisation"] = _utilisation(record, record.utilisation, display)
        members = _by_member(record)
        if len(members) > 1:
            findings["By member"] = f"{', '.join(members)}."
    if isinstance(record, EnvelopeRecord) and record.rating:
        findings["Rating"] = _rating(record.rating, display)
    return findings | deflection_findings(record, display)


def is_overloaded(record: SolveOrEnvelope) -> bool:
    return record.utilisation is not None and record.utilisation.value > 1


def _utilisation(record: SolveOrEnvelope, worst: Extreme, display: Display) -> str:
    verdict = "ABOVE 1" if is_overloaded(record) else "at most 1"
    value = digits(worst.value, UTILISATION_DIGITS)
    sentences = [f"{value}, {verdict}, for {_scope(record)}: {_origin(worst, display)}."]
    if worst.concurrent:
        rounded = display.rounded_to(record.extremes, record.error_estimate)
        forces = [f"{name} = {rounded.amount(name, value)}" for name, value in worst.concurrent.items()]
        sentences.append(f"The forces there are {', '.join(forces)}.")
    sentences.append("For a verdict on the whole design, run arch-fenicsx check.")
    return " ".join(sentences)


def _scope(record: SolveOrEnvelope) -> str:
    """Say what the utilisation covers."""
    structure = record.structure
    phrases = ["strength alone"]
    if isinstance(record, SolveRecord) and not structure.combinations and len(structure.cases) > 1:
        phrases.append("each case alone")
    if record.leaves_out_traffic:
        phrases.append("without traffic")
    return ", ".join(phrases)


def _rating(rating: Rating, display: Display) -> str:
    factor = digits(rating.factor, UTILISATION_DIGITS)
    if rating.note:
        return f"{factor}. {rating.note}"
    return f"{factor} times the factored traffic: {_origin(rating.reached, display)}."


def _origin(utilisation: Extreme, display: Display) -> str:
    """Name the check, the place, the case and the traffic that give a utilisation."""
    text = f"{check_and_place(utilisation, display)}, under {cause(utilisation.cause)}"
    if utilisation.cause and utilisation.cause.traffic.is_on_the_span:
        text += f", with {traffic_position(utilisation.cause.traffic, display)}"
    return text


def _by_member(record: SolveOrEnvelope) -> list[str]:
    """List the utilisation of the worst element of each kind, and of the others that fail."""
    texts = []
    for values in _utilisations_by_kind(record).values():
        worst = first_greatest(values, GREATEST_SHARE)
        failing = [element for element, value in values.items() if value > 1 and element != worst]
        failing.sort(key=values.__getitem__, reverse=True)
        for element in [worst, *failing[:LISTED]]:
            texts.append(f"{element} {digits(values[element], UTILISATION_DIGITS)}")
        if len(failing) > LISTED:
            texts.append(f"{len(failing) - LISTED} more above 1")
    return texts


def _utilisations_by_kind(record: SolveOrEnvelope) -> dict[str, dict[ElementId, float]]:
    plane = record.extremes[IN_PLANE]
    ranges = {member.part.id: member.extremes for member in plane.members}
    ranges |= {bar.id: bar.values for bar in plane.bars}
    kinds: dict[str, dict[ElementId, float]] = {}
    for element, own in ranges.items():
        if UTILISATION in own:
            kinds.setdefault(element.kind, {})[element] = own[UTILISATION].max.value
    return kinds
