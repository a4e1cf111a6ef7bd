"""A verdict in sentences, for the summary and the report alike."""

from ...model.structure import Structure
from ...model.weight import weight_left_out
from ...results.masonry import name_of_factor, safety_of
from ...results.modes import Buckling
from ...results.verdict import (
    BUCKLING,
    COLLAPSE,
    DEFLECTION,
    LATERAL_BUCKLING,
    STRENGTH,
    Item,
    Status,
    VerdictRecord,
)
from ..display import UTILISATION_DIGITS, Display
from ..phrases import check_and_place
from ..rounding import DIGITS, digits
from .deflection import deflection_in_words
from .masonry import factor_in_words, under, use_of_the_ties

ITEM_TITLES = {
    STRENGTH: "Strength",
    BUCKLING: "Buckling in the plane",
    LATERAL_BUCKLING: "Lateral buckling",
    DEFLECTION: "Deflection",
    COLLAPSE: "Collapse of the masonry",
}
# What each item's value is
VALUE_NAMES = {
    STRENGTH: "utilisation",
    BUCKLING: "factor",
    LATERAL_BUCKLING: "factor",
    DEFLECTION: "ratio to the limit",
}


def verdict_sentence(record: VerdictRecord) -> str:
    """Give the verdict, and name the items that decide it."""
    if record.status is Status.PASS:
        return "Verdict: PASS. Every item passes."
    names = ", ".join(name for name, item in record.items.items() if item.status is record.status)
    if record.status is Status.FAIL:
        return f"Verdict: FAIL, on {names}."
    return f"Verdict: OPEN. Nothing fails, but this is not yet shown: {names}."


def item_value(item: Item) -> str:
    """Name an item's value and give it, such as "utilisation 0.76"."""
    if item.masonry:
        return f"{name_of_factor(item.masonry)} {factor_in_words(safety_of(item.masonry))}"
    name = VALUE_NAMES[item.name]
    if item.value is None:
        return f"no {name}"
    if item.is_bound:
        return f"{name} at least {item.value:g}"
    return f"{name} {_beside_the_limits(item.value)}"


def _beside_the_limits(value: float) -> str:
    """Write a value with enough digits to tell it from 1 and 10."""
    count = UTILISATION_DIGITS
    while value not in (1, 10) and digits(value, count) in ("1", "10") and count < 2 * UTILISATION_DIGITS:
        count += 1
    return digits(value, count)


def item_origin(item: Item, display: Display) -> str:
    """Say where an item's value is found, and under what. It is empty if there is no such place."""
    governing = item.governing
    if governing is None or governing.cause is None:
        return ""
    if item.deflection:
        return f"It moves {deflection_in_words(item.deflection, display)}."
    where = ""
    if governing.check and governing.location:
        where = f"{check_and_place(governing, display)}, "
    elif governing.location:
        where = f"at {display.place(governing.location, with_member=True)}, "
    elif item.buckling and item.buckling.modes:
        where = f"{_place_of_the_mode(item.buckling)}, "
    text = f"{where}{under(governing.cause, display)}."
    return text[0].upper() + text[1:]


def _place_of_the_mode(buckling: Buckling) -> str:
    """A stiff deck may take most of a mode's bending, though it is the arch's compression that drives it."""
    mode = buckling.modes[0]
    member = mode.member.in_a_sentence
    if not mode.shape.structure.deck:
        return f"in {member}"
    critical = buckling.critical_force
    if critical and critical.location.member != mode.member:
        return f"{critical.location.member.in_a_sentence} is compressed, and the mode bends {member} most"
    return f"the mode deforms {member} most"


def other_findings(record: VerdictRecord, display: Display) -> dict[str, str]:
    """Return the rating, the imperfections, the ties of masonry and the weight, as far as there are any."""
    findings = {}
    if record.rating:
        scope = "That is of strength alone: stability is not shown under so much."
        if record.rating_covers_stability:
            scope = "That covers stability too."
        strength = record.items.get(STRENGTH)
        if strength and any(reason.status is Status.OPEN for reason in strength.reasons):
            scope = "That counts only the strengths and the forces that are checked so far."
        factor = _beside_the_limits(record.rating.factor)
        findings["Rating"] = f"{factor} times the factored traffic. {record.rating.note or scope}"
    if imperfections := _imperfections(record.structure, display):
        findings["Imperfections"] = imperfections
    collapse = record.items.get(COLLAPSE)
    if collapse and collapse.masonry and (ties := use_of_the_ties(collapse.masonry, display)):
        findings["Ties"] = ties
    if record.weight is not None:
        weight = f"{display.amount('force', record.weight, DIGITS)}."
        findings["Weight of the members"] = f"{weight} {weight_left_out(record.structure) or ''}".strip()
    return findings


def _imperfections(structure: Structure, display: Display) -> str:
    model = structure.model
    if model.analysis.order == 1:
        return ""
    in_plane = "in the plane"
    if structure.waves:
        in_plane += f" (k = {', '.join(str(wave.half_waves) for wave in structure.waves)})"
    sizes = {in_plane: model.analysis.imperfection}
    sizes["sideways"] = model.lateral.imperfection if model.lateral else None
    phrases = []
    for where, size in sizes.items():
        if size:
            share = f"L / {digits(structure.axis.span / size, 3)}"
            phrases.append(f"{share} = {display.amount('uy', size, UTILISATION_DIGITS)} {where}")
        else:
            phrases.append(f"none {where}")
    return f"{', and '.join(phrases)}."
