"""Titles and phrases that the tables, the findings and the diagrams share."""

from collections.abc import Mapping

from ..model.combinations import Combination, TrafficFactors, part_of
from ..model.strength import check_named
from ..model.structure import Structure
from ..results.bows import Bow
from ..results.records import CaseRecord, LineRecord, PathRecord
from ..results.values import Cause, Extreme, TrafficPosition
from .display import Display, Shown
from .rounding import DIGITS, digits

SIGNS = "N > 0 is tension, M > 0 stretches the inner face, and reactions act on the arch."
WITHOUT_TRAFFIC = "The traffic is not counted."
# A vehicle with more axles than this is placed by its first and its last.
MOST_AXLES_LISTED = 5
CRITICAL_POINTS = {"limit": "limit point", "bifurcation": "bifurcation"}


def out_of_plane(structure: Structure) -> str:
    """Say why a structure has no lateral buckling factor."""
    if structure.is_held_laterally:
        return "The arch is taken to be held out of its plane, and what holds it is not checked."
    return "Buckling out of the plane is not checked."


def case_title(case: CaseRecord, with_remarks: bool = True) -> str:
    if case.choice is None or case.name in case.structure.cases:
        return f"Load case: {case.name}"
    combination = case.choice.combination
    title = f"{_kind_of(combination, case.structure)}: {case.name} = {factored_loads(case)}"
    remarks = []
    if combination.terms:
        remarks.append("the choice that governs")
    if combination.has_traffic and not case.choice.track:
        remarks.append("without its traffic")
    if remarks and with_remarks:
        title += f" ({', '.join(remarks)})"
    return title


def _kind_of(combination: Combination, structure: Structure) -> str:
    if combination.service:
        return "Service combination"
    if structure.model.analysis.service:
        return "Strength combination"
    return "Combination"


def recipe(factors: Mapping[str, float]) -> str:
    """Write a sum of load cases, such as 1.35 x dead - 1.5 x wind."""
    terms = [f"{factor:g} x {case}" for case, factor in factors.items()]
    return sum_of(terms) or "0"


def factored_traffic(load_model: str, factors: TrafficFactors) -> str:
    if factors.axles == factors.lane:
        return recipe({load_model: factors.axles})
    return recipe({part_of(load_model, part): factor for part, factor in factors._asdict().items()})


def factored_loads(case: CaseRecord, most_cases: int | None = None) -> str:
    """Write its load cases, and any traffic that stands on it, as a sum. Cases past the most are counted."""
    terms = [recipe({name: factor}) for name, factor in case.factors.items() if factor]
    if most_cases and len(terms) > most_cases + 1:
        terms[most_cases:] = [f"{len(terms) - most_cases:,} more cases"]
    if case.choice and case.choice.track:
        terms.append(factored_traffic(case.choice.track.name, case.choice.traffic))
    return sum_of(terms) or "0"


def sum_of(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")


def cause(found: Cause | None) -> str:
    """Name a case with its choice and the sign and the shape of its imperfection."""
    assert found is not None
    if not found.imperfection:
        return found.label
    sign = "+" if found.imperfection > 0 else "-"
    if name := bow_name(found.bow):
        sign += f", {name}"
    return f"{found.label} ({sign})"


def bow_name(bow: Bow) -> str:
    """Return "k = 2" for a wave, the member for a member's own mode, and nothing for the first mode."""
    if bow.waves:
        return f"k = {bow.waves}"
    return str(bow.member or "")


def check_and_place(utilisation: Extreme, display: Display) -> str:
    """Name the check of strength that gives a utilisation, and say where it does."""
    assert utilisation.check and utilisation.location
    check = check_named(utilisation.check).title
    preposition = "in" if utilisation.location.member.is_bar else "at"
    return f"{check}, {preposition} {display.place(utilisation.location, with_member=True)}"


def stretch(ends: tuple[float, float], display: Display) -> str:
    """Write a stretch of x, without the unit."""
    return " to ".join(display.number("x", x) for x in ends)


def traffic_position(traffic: TrafficPosition, display: Display) -> str:
    """Say where the axles and the lane load stand."""
    unit = display.unit("x").label
    phrases = []
    if len(traffic.axles) > MOST_AXLES_LISTED:
        first, *_, last = (display.amount("x", x) for x in traffic.axles)
        phrases.append(f"the first of {len(traffic.axles)} axles at x = {first}, the last at {last}")
    elif traffic.axles:
        places = ", ".join(display.number("x", x) for x in traffic.axles)
        phrases.append(f"the axles at x = {places} {unit}".strip())
    if traffic.lane:
        stretches = ", ".join(stretch(ends, display) for ends in traffic.lane)
        phrases.append(f"the lane load over x = {stretches} {unit}".strip())
    if traffic.name:
        return f"{traffic.name}, {' and '.join(phrases)}"
    return " and ".join(phrases)


def frequency_unit(structure: Structure) -> str:
    return "Hz" if structure.has_units else "cycles per unit time"


def signed_size(size: float, display: Display) -> str:
    sign = "+" if size > 0 else ""
    return sign + display.amount("uy", size, DIGITS)


def signed_imperfection(size: float, bow: Bow, display: Display) -> str:
    """Write an imperfection's size, with the name of its shape if it has one."""
    if name := bow_name(bow):
        return f"{signed_size(size, display)} ({name})"
    return signed_size(size, display)


def influence_title(line: LineRecord, display: Display) -> str:
    title = f"Influence line of {line.effect}"
    if line.section:
        title += f" at {display.place(line.section)}"
    return title


def influence_unit(line: LineRecord, display: Display) -> Shown:
    """Return the unit of the effect per unit of force. Its label names the effect too."""
    force = display.unit("force")
    effect = display.unit(line.effect.quantity)
    label = str(line.effect)
    if force.label:
        label += f" [{effect.label} per {force.label}]"
    return Shown(label, effect.size / force.size)


def path_title(path: PathRecord, display: Display) -> str:
    return f"Load path of {path.cause.label}, at {display.place(path.point)}"


def state_title(path: PathRecord) -> str:
    """Return the title of the state whose forces a path gives."""
    if path.critical:
        return f"At the critical point: {digits(path.critical.factor)} times {path.cause.label}"
    return f"At the end of the path: {digits(path.factor[-1])} times {path.cause.label}"
