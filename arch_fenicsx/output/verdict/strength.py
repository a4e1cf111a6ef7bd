"""The section on strength: the check that governs, worked by hand, and the worst of each member."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from ...model.elements import ARCH
from ...model.strength import check_named
from ...model.strength.working import SECTION_FORCES, Addend, ConstantKind, Working
from ...results.quantities import FORCES
from ...results.state import GoverningState
from ...results.values import Extreme, Location
from ...results.verdict import STRENGTH, Item, VerdictRecord
from ..diagrams.catalogue import Drawers
from ..display import UTILISATION_DIGITS, Display
from ..findings.verdict import item_origin
from ..notes import second_order_notes
from ..phrases import cause
from ..rounding import ZERO, digits
from ..tables.table import TextTable, filled, numbers, words
from .constants import Amounts
from .section import ItemSection, loads_in_words, state_diagrams

# The shares of a utilisation are printed to so many decimals, and one that rounds to 0 is left out.
DECIMALS = 4
# A sum that differs from the item's value by more than this share is remarked on.
AGREES_WITHIN = 1e-3
# The table of members has the worst of each kind, and besides so many others that fail.
MOST_FAILING = 4
MOST_PICTURES = 4


def strength_section(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    state = item.state
    if state is None or item.value is None:
        return ItemSection([], [], {})
    amounts = Amounts(record.structure, display)
    rounded = display.rounded_for(state.case)
    paragraphs = [f"The loads are {loads_in_words(state.case)}. {_forces(state, rounded, amounts)}"]
    paragraphs += _remarks(state, item.value, display)
    if record.rating and not record.rating.note:
        origin = item_origin(Item(STRENGTH, record.rating.reached), display)
        paragraphs.append(f"The rating is set by {origin[0].lower()}{origin[1:]}")
    assert item.governing and item.governing.location
    tables = [
        _sums_table(state.workings, _place(item.governing.location, display), amounts),
        _members_table(item.by_element, item.by_check, rounded),
    ]
    return ItemSection(paragraphs, filled(tables), _pictures(item, display))


def _pictures(item: Item, display: Display) -> Drawers:
    """The fourth picture shows the imperfection, or else the check."""
    assert item.governing and item.governing.location
    kinds = ["loads", "thrust", "M", "imperfection", "utilisation"]
    if item.governing.check == "interaction" and item.governing.location.member == ARCH:
        kinds.insert(-1, "interaction")
    return dict(islice(state_diagrams(item, display, *kinds).items(), MOST_PICTURES))


def _forces(state: GoverningState, rounded: Display, amounts: Amounts) -> str:
    """A force that is nothing beside its peak reads 0, as V does where M is greatest."""
    forces = []
    for name, force in state.forces.items():
        if name in FORCES and rounded.number(name, force) == ZERO:
            forces.append(f"{name}\u00a0=\u00a00")
        elif force:
            forces.append(f"{name}\u00a0=\u00a0{amounts(force, SECTION_FORCES[name].kind)}")
    if len(forces) == 1:
        return f"The force there is {forces[0]}."
    return f"The forces there are {', '.join(forces)}."


def _remarks(state: GoverningState, value: float, display: Display) -> Iterator[str]:
    sentences = list(second_order_notes(state.case, display))
    if state.mixes_placements:
        sentences.append(
            "The forces out of the plane are the worst of any placement, which is on the safe side."
        )
    worked = max(state.workings[0].utilisation, 0)
    if not math.isclose(worked, value, rel_tol=AGREES_WITHIN, abs_tol=10**-DECIMALS):
        sentences.append(
            f"This state, solved again, gives {digits(worked, UTILISATION_DIGITS)}. The verdict goes by the "
            f"{digits(value, UTILISATION_DIGITS)} that the search found."
        )
    if sentences:
        yield " ".join(sentences)


def _place(location: Location, display: Display) -> str:
    preposition = "in" if location.member.is_bar else "at"
    return f"{preposition} {display.place(location, with_member=True)}"


def _sums_table(workings: Sequence[Working], place: str, amounts: Amounts) -> TextTable:
    """Work every check of the section. A check with several terms gets a row for their sum."""
    rows = []
    meanings = {}
    for working in workings:
        # A moment that presses a curved member's layers together uses none of their strength in tension.
        utilisation = max(working.utilisation, 0)
        addends = [each for each in working.addends if utilisation and round(each.share, DECIMALS)]
        own = [["", *_term(addend, amounts), _share(addend.share)] for addend in addends]
        if len(own) != 1:
            own.append(["", "sum" if own else "", "", "", _share(utilisation)])
        own[0][0] = check_named(working.check).title
        rows += own
        for addend in addends:
            if addend.name not in FORCES:
                meanings[addend.name] = SECTION_FORCES[addend.name].meaning
            meanings |= {each.symbol: each.meaning for each in addend.divisors if each.meaning}
    head = words("check", "term", "in numbers") + numbers("stress", "utilisation")
    notes = [_legend(meanings)] if meanings else []
    table = TextTable(f"The checks by hand, {place}", head, rows, notes)
    return table.without_empty_columns()


def _legend(meanings: Mapping[str, str]) -> str:
    symbols: dict[str, list[str]] = {}
    for symbol, meaning in meanings.items():
        symbols.setdefault(meaning, []).append(symbol)
    return "; ".join(f"{', '.join(own)}: {meaning}" for meaning, own in symbols.items()) + "."


def _term(addend: Addend, amounts: Amounts) -> list[str]:
    """Return a term in symbols and in numbers, and its stress if it is held to one."""
    sign = "−" if addend.share < 0 else ""
    size = abs(addend.force)
    symbols = _product([each.symbol for each in addend.divisors], "·")
    constants = _product([amounts(each.value, each.kind) for each in addend.divisors], " · ")
    stress = ""
    if any(each.kind is ConstantKind.STRESS for each in addend.divisors):
        of_the_section = [each.value for each in addend.divisors if not each.is_of_the_material]
        stress = amounts(size / math.prod(of_the_section), ConstantKind.STRESS)
    force = amounts(size, SECTION_FORCES[addend.name].kind)
    return [f"{sign}|{addend.name}| / {symbols}", f"{sign}{force} / {constants}", stress]


def _product(factors: list[str], times: str) -> str:
    text = times.join(factors)
    return f"({text})" if len(factors) > 1 else text


def _share(value: float) -> str:
    return f"{round(value, DECIMALS) or 0:.{DECIMALS}f}".replace("-", "−")


def _members_table(peaks: Sequence[Extreme], by_check: Sequence[Extreme], display: Display) -> TextTable:
    """List the worst member or bar of each kind, some others that fail, and the worst of each check."""
    descending = sorted(peaks, key=lambda peak: -peak.value)
    worst: dict[str, Extreme] = {}
    for peak in descending:
        assert peak.location
        worst.setdefault(peak.location.member.kind, peak)
    failing = [peak for peak in descending if peak.value > 1 and peak not in worst.values()]
    shown = [peak for peak in descending if peak in [*worst.values(), *failing[:MOST_FAILING]]]
    shown = _with_each_check(shown, by_check)
    notes = []
    if len(failing) > MOST_FAILING:
        notes.append(f"{len(failing) - MOST_FAILING} more are above 1. The command envelope lists them all.")
    rows = [_member_row(peak, display) for peak in shown] if len(peaks) > 1 or len(shown) > 1 else []
    head = words("") + numbers("utilisation") + words("check", "at")
    head += numbers(*map(display.head, FORCES)) + words("under")
    return TextTable("The greatest utilisation of each kind of member and of check", head, rows, notes)


def _with_each_check(shown: Sequence[Extreme], by_check: Sequence[Extreme]) -> list[Extreme]:
    """Add the greatest of each check that uses any strength, unless it is there already."""
    peaks = list(shown)
    for peak in sorted(by_check, key=lambda each: -each.value):
        known = max((each.value for each in peaks if each.check == peak.check), default=0)
        if round(peak.value, DECIMALS) > 0 and peak.value > (1 + AGREES_WITHIN) * known:
            peaks.append(peak)
    return sorted(peaks, key=lambda each: -each.value)


def _member_row(peak: Extreme, display: Display) -> list[str]:
    assert peak.location and peak.check
    member = peak.location.member
    place = "" if member.is_bar else display.coordinate(peak.location)
    row = [str(member), digits(peak.value, UTILISATION_DIGITS), check_named(peak.check).title, place]
    return [*row, *display.numbers(peak.concurrent or {}, FORCES), cause(peak.cause)]
