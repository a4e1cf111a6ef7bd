"""The table of the joints that move when a masonry arch collapses."""

from collections.abc import Mapping, Sequence

from ...results.masonry import Assessment, Collapse, Hinge
from ..display import UTILISATION_DIGITS, Display, with_unit
from ..rounding import Rounding
from .table import TextTable, places, words

LIMIT_OF_A_JOINT = (
    "The line of thrust lies e = -M/N outside the axis. Its limit is (depth - block) / 2, with the block "
    "|N| / (width × strength). A turn is for the largest displacement δ, and takes the work "
    "|N × turn| × block / 2."
)
LIMIT_WITHOUT_CRUSHING = (
    "The line of thrust lies e = -M/N outside the axis, and its limit is half the depth. A turn is for the "
    "largest displacement δ."
)
SLIDING = "A joint slides where |V| = friction × |N|. It opens by friction × |slip|, and so takes no work."


def hinge_table(assessment: Assessment, display: Display) -> TextTable:
    """Return the table, which has no rows if there is no mechanism."""
    when = "at collapse" if isinstance(assessment, Collapse) else "at the least depth"
    hinges = assessment.mechanism.hinges if assessment.mechanism else []
    position = display.position
    columns = [*places(display.head(position)), *words("kind", "face")]
    rows = [
        [display.number(position, hinge.location.coordinate(position)), hinge.kind, hinge.face]
        for hinge in hinges
    ]
    table = TextTable(f"The joints that move {when}", columns, rows)
    if not hinges:
        return table
    length = display.unit("x")
    forces = _cells(
        {"N": [each.N for each in hinges], "V": [each.V for each in hinges]}, display.unit("N").size
    )
    sizes = _cells(_sizes(hinges), length.size)
    for name, cells in forces.items():
        table = table.with_numbers(display.head(name), cells)
    for name, cells in sizes.items():
        table = table.with_numbers(with_unit(name, length.label), cells)
    turns = _cells({"turn": [hinge.rotation for hinge in hinges]}, 1 / length.size)
    table = table.with_numbers(with_unit("turn", f"δ/{length.label}" if length.label else ""), turns["turn"])
    crushes = any(hinge.block for hinge in hinges)
    notes = [LIMIT_OF_A_JOINT if crushes else LIMIT_WITHOUT_CRUSHING]
    if any(hinge.kind == "sliding" for hinge in hinges):
        slips = _cells({"slip": [hinge.slip for hinge in hinges]}, 1.0)
        table = table.with_numbers("slip [δ]", slips["slip"])
        notes.append(SLIDING)
    return table._replace(notes=notes)


def _sizes(hinges: Sequence[Hinge]) -> dict[str, list[float]]:
    return {
        "e": [hinge.eccentricity for hinge in hinges],
        "limit": [hinge.greatest_eccentricity for hinge in hinges],
    }


def _cells(columns: Mapping[str, Sequence[float]], unit: float) -> dict[str, list[str]]:
    """Write some columns of one kind to the same last digit."""
    largest = max(abs(value) for values in columns.values() for value in values)
    rounded = Rounding(largest / unit, count=UTILISATION_DIGITS)
    return {name: [rounded(value / unit) for value in values] for name, values in columns.items()}
