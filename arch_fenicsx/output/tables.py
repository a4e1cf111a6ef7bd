"""Results as tables of text, for the terminal and the report alike."""

from typing import Any, NamedTuple

import numpy as np

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.response import DISPLACEMENTS, FORCES, REACTIONS, STRESSES
from ..analysis.results import Result
from ..model.structure import Structure
from .display import KINDS, Display, Shown, digits


class Table(NamedTuple):
    title: str
    head: list[str]
    rows: list[list[str]]
    text: tuple[int, ...] = (0,)  # the columns that hold words


def case_title(structure: Structure, name: str) -> str:
    if name in structure.cases:
        return f"Load case: {name}"
    factors, traffic = structure.combinations[name]
    return f"Combination: {name} = {recipe(factors)}" + " (without its traffic)" * bool(traffic)


def recipe(factors: dict[str, float]) -> str:
    return " + ".join(f"{factor:g} x {case}" for case, factor in factors.items()).replace("+ -", "- ") or "0"


def case_tables(result: Result, display: Display) -> list[Table]:
    # Beside the largest value of its kind, what is within the error estimate has no correct digit. An
    # estimate above the tolerance is that of one tiny field, and says nothing of the others.
    error = max(min(result.error_estimate, result._structure.model.analysis.tolerance), 1e-12)
    largest = dict.fromkeys(KINDS.values(), 0.0)
    for name, ends in result.extremes.items():
        largest[KINDS[name]] = max(largest[KINDS[name]], *(abs(end["value"]) for end in ends.values()))

    def number(name: str, value: float) -> str:
        return display.number(name, value, error * largest[KINDS[name]])

    def stations(title: str, names: tuple[str, ...]) -> Table:
        rows = []
        for place, station in zip(result._structure.model.output.at, result.stations, strict=True):
            x, after = number("x", station["x"]), [number(name, station[name]) for name in names]
            before = [number(name, station.get("before", station)[name]) for name in names]
            if before == after:
                rows.append([repr(place), x, *after])
            else:
                rows += [[f"{place!r}, just left", x, *before], [f"{place!r}, just right", x, *after]]
        return Table(title, ["at", *map(display.head, ("x", *names))], rows)

    reactions = [[side, *(number(*item) for item in end.items())] for side, end in result.reactions.items()]
    extremes = [
        [
            display.head(name),
            *(text for end in ends.values() for text in (number(name, end["value"]), number("x", end["x"]))),
        ]
        for name, ends in result.extremes.items()
    ]
    at = "at " + display.head("x")
    tables = [
        Table("Reactions", ["support", *map(display.head, REACTIONS)], reactions),
        Table("Extremes", ["", "min", at, "max", at], extremes),
        stations("Forces at the stations", FORCES),
        stations("Displacements at the stations", DISPLACEMENTS),
        *([stations("Stresses at the stations", STRESSES)] if STRESSES[0] in result.extremes else []),
    ]
    return [table for table in tables if table.rows]


def case_checks(result: Result, display: Display) -> list[str]:
    left_over = ", ".join(f"{name} = {display.amount(name, result.equilibrium[name])}" for name in REACTIONS)
    return [
        f"Equilibrium check, loads plus reactions: {left_over}",
        accuracy(result._structure, result.error_estimate),
    ]


def accuracy(structure: Structure, error: float) -> str:
    estimate = f"{error:.1e}" if error > 1e-12 else "below 1e-12"
    return f"Error estimate, relative: {estimate} (tolerance {structure.model.analysis.tolerance:g})"


def envelope_tables(envelope: Envelope, display: Display) -> list[Table]:
    number = display.number

    def unsure(name: str, located: bool) -> float:
        """A peak's place is found only so well, and with it the V = 0 that belongs to a peak of M."""
        return 1e-4 * max(abs(end["value"]) for end in envelope.extremes[name].values()) if located else 0

    def rows(ranges: dict[str, Any], located: bool = False) -> list[list[str]]:
        return [
            [
                f"{display.head(name)} {end}",
                number(name, item["value"]),
                *([number("x", item["x"])] if located else []),
                item["case"],
                ", ".join(
                    f"{other} = {number(other, value, unsure(other, located))}"
                    for other, value in item["with"].items()
                ),
            ]
            for name, ends in ranges.items()
            if isinstance(ends, dict) and name != "before"
            for end, item in ends.items()
        ]

    units = ", ".join(filter(None, (display.unit(name).label for name in ("N", "M"))))
    head = ["", "value", "combination", "acting with it" + f" [{units}]" * bool(units)]
    whole = [*head[:2], "at " + display.head("x"), *head[2:]]
    tables = [Table("Extremes over the whole arch", whole, rows(envelope.extremes, True), (0, 3, 4))]
    parts = [(f"Reactions, {side}", ranges) for side, ranges in envelope.reactions.items()]
    for place, station in zip(envelope.results._structure.model.output.at, envelope.stations, strict=True):
        title = f"At {place!r} (x = {display.amount('x', station['x'])})"
        if "before" in station:
            parts.append((f"{title}, just left", station["before"]))
        parts.append((title + ", just right" * ("before" in station), station))
    return tables + [Table(title, head, rows(ranges), (0, 2, 3)) for title, ranges in parts]


def influence_title(line: InfluenceLine, display: Display) -> str:
    return f"Influence line of {line.of}" + (
        f" at x = {display.amount('x', line.at['x'])}" if line.at else ""
    )


def influence_unit(line: InfluenceLine, display: Display) -> Shown:
    effect, force = display.unit(line.of.split(".")[-1]), display.unit("N")
    return Shown(
        f"{line.of} [{effect.label} per {force.label}]" if force.label else line.of, effect.size / force.size
    )


def influence_table(line: InfluenceLine, display: Display) -> Table:
    """Every tenth point or so, both sides of a jump, and the least and the greatest of all the points."""
    unit, count = influence_unit(line, display), len(line.x)
    notes = dict.fromkeys(
        np.abs(line.x[:, None] - np.linspace(line.x[0], line.x[-1], 21)).argmin(axis=0).tolist(), ""
    )
    if line._structure.axis.overhangs:
        notes = dict.fromkeys(np.linspace(0, count - 1, 21).round().astype(int).tolist(), "")
    for i in np.flatnonzero(np.diff(line.s) == 0).tolist():
        notes |= {i: "just left", i + 1: "just right"}
    for i, note in ((int(line.value.argmin()), "least"), (int(line.value.argmax()), "greatest")):
        notes[i] = f"{notes.get(i, '')}, {note}".lstrip(", ")
    rows = [
        [display.number("x", line.x[i]), digits(line.value[i] / unit.size), notes[i]] for i in sorted(notes)
    ]
    return Table(
        f"A unit downward force at x ({len(rows)} of {count} points)",
        [display.head("x"), unit.label, ""],
        rows,
        (2,),
    )
