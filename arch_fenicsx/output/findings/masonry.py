"""The limit analysis of masonry in sentences."""

import math
from collections.abc import Iterator

from ...model.schema.combinations import TRAFFIC
from ...results.masonry import (
    Assessment,
    Collapse,
    LimitingThrust,
    Mechanism,
    Standing,
    ThrustRange,
    governing_assessment,
    name_of_factor,
    safety_of,
    standing_of,
)
from ...results.records import SolveOrEnvelope
from ...results.values import Cause
from ..display import UTILISATION_DIGITS, Display
from ..phrases import WITHOUT_TRAFFIC, cause, sum_of, traffic_position
from ..rounding import DIGITS, ZERO, Rounding, digits


def governing_masonry(record: SolveOrEnvelope) -> Assessment | None:
    """Return the assessment that governs among the combinations for strength, or else among the cases."""
    combinations = record.structure.combinations
    service = {name for name, combination in combinations.items() if combination.service}
    assessments = [each for name, each in record.masonry.items() if name not in service]
    return governing_assessment(assessments) if assessments else None


def masonry_findings(record: SolveOrEnvelope, display: Display) -> dict[str, str]:
    assessment = governing_masonry(record)
    if assessment is None:
        return {}
    text = safety_sentence(assessment, display)
    if record.leaves_out_traffic:
        text += f" {WITHOUT_TRAFFIC}"
    return {name_of_factor(assessment).capitalize(): text}


def factor_in_words(factor: float) -> str:
    """Write a factor with enough digits to tell it from 1."""
    if math.isinf(factor):
        return "unlimited"
    count = UTILISATION_DIGITS
    while factor != 1 and digits(factor, count) == "1" and count < 2 * UTILISATION_DIGITS:
        count += 1
    return digits(factor, count)


def rising_in_words(collapse: Collapse) -> str:
    return "the factored traffic" if collapse.rising == TRAFFIC else f"the factored '{collapse.rising}'"


def safety_sentence(assessment: Assessment, display: Display) -> str:
    """Give the collapse factor or the geometric factor, and say under what it is found."""
    factor = safety_of(assessment)
    text = factor_in_words(factor)
    if isinstance(assessment, Collapse) and 0 < factor < math.inf:
        text += f" times {rising_in_words(assessment)}"
    if factor < 1:
        text += ", BELOW 1"
    text += f", {under(assessment.cause, display)}."
    if isinstance(assessment, Collapse) and assessment.note:
        text += f" {assessment.note}"
    return text


def under(found: Cause, display: Display) -> str:
    text = f"under {cause(found)}"
    if found.traffic.is_on_the_span:
        text += f", with {traffic_position(found.traffic, display)}"
    return text


def workings(assessment: Assessment, display: Display) -> Iterator[str]:
    """Yield the sentences that stand under the table of the hinges."""
    if isinstance(assessment, Collapse) and assessment.mechanism:
        yield from _yielding_ties(assessment.mechanism, display)
        yield _work_balance(assessment.mechanism, display)
    lead = "Without the rising load, a" if isinstance(assessment, Collapse) else "A"
    yield f"{lead} {_standing(standing_of(assessment), display)}"
    if ties := use_of_the_ties(assessment, display):
        yield ties


def use_of_the_ties(assessment: Assessment, display: Display) -> str:
    """Say what the arch needs of each tie. The text is empty if none has a strength."""
    uses = [
        f"{display.amount('force', tie.needed, DIGITS)} of {tie.id}, which is "
        f"{factor_in_words(tie.utilisation)} times the {display.amount('force', tie.capacity, DIGITS)} at "
        "which it yields"
        for tie in standing_of(assessment).ties
    ]
    if not uses:
        return ""
    without = " without the rising load" if isinstance(assessment, Collapse) else ""
    return f"To stand{without}, the arch needs at least {'; and '.join(uses)}."


def _yielding_ties(mechanism: Mechanism, display: Display) -> Iterator[str]:
    for tie in mechanism.ties:
        force = display.amount("force", tie.force, DIGITS)
        yield f"{tie.id} yields at {force}, and lengthens by {digits(tie.elongation, UTILISATION_DIGITS)} δ."


def _work_balance(mechanism: Mechanism, display: Display) -> str:
    """The work is that for δ = 1, so it has the unit of a force."""
    work = mechanism.work
    resisting = {
        "against the other loads": -work.permanent,
        "against passive pressure": -work.passive,
        "in crushing and yielding": work.dissipated,
    }
    unit = display.unit("force")
    rounded = Rounding(max(map(abs, resisting.values())) / unit.size)
    terms = {
        words: text for words, value in resisting.items() if (text := rounded(value / unit.size)) != ZERO
    }
    rising = digits(work.rising / unit.size)
    parts = ", ".join(f"{text} {words}" for words, text in terms.items()) or ZERO
    total = sum_of(list(terms.values())) or ZERO
    return (
        f"Work for the largest displacement δ, in {f'{unit.label} × δ' if unit.label else 'force × δ'}: "
        f"{rising} by the rising load; {parts}. "
        f"The factor is ({total}) / {rising} = {factor_in_words(max(work.factor, 0))}."
    )


def _standing(standing: Standing, display: Display) -> str:
    """The sentence lacks its first word."""
    if math.isinf(standing.least_depth):
        return "line of thrust fits within no depth: the arch cannot stand."
    if standing.least_depth:
        text = (
            f"line of thrust fits within {factor_in_words(standing.least_depth)} times the depth, so the "
            f"geometric factor is {factor_in_words(standing.geometric_factor)}."
        )
    else:
        text = "line of thrust lies on the axis, and fits within any depth."
    if standing.cause.choice:
        text = f"{text.removesuffix('.')}, under {cause(standing.cause)}."
    if standing.thrust is None:
        return f"{text} The arch cannot stand."
    return f"{text} {_thrusts(standing.thrust, display)}"


def _thrusts(thrust: ThrustRange, display: Display) -> str:
    least = thrust_in_words(thrust.min, display)
    greatest = thrust_in_words(thrust.max, display)
    if thrust.is_of_one_choice and least == greatest and thrust.min.state:
        return f"The thrust left.fx is {least}."
    if thrust.is_of_one_choice:
        return f"The least thrust left.fx is {least}, and the greatest {greatest}."
    text = f"The least thrust left.fx is up to {least}, under {cause(thrust.min.cause)}."
    if thrust.greatest is None:
        return f"{text} The greatest is {greatest}."
    return (
        f"{text} The greatest ranges from {greatest}, under {cause(thrust.max.cause)}, to "
        f"{thrust_in_words(thrust.greatest, display)}, under {cause(thrust.greatest.cause)}."
    )


def thrust_in_words(limit: LimitingThrust, display: Display) -> str:
    return "unlimited" if limit.value is None else display.amount("fx", limit.value, DIGITS)
