"""Load cases and influence lines as tables of text, for the terminal and the report alike."""

from typing import Any, NamedTuple

import numpy as np

from ..model.structure import SIDES, Structure
from ..results.cases import Result
from ..results.influence import InfluenceLine
from ..results.response import DISPLACEMENTS, FORCES, REACTIONS
from .display import KINDS, ROUND_OFF, Display, Rounding, Shown

INFLUENCE_ROWS = 21


class TextTable(NamedTuple):
    title: str
    head: list[str]
    rows: list[list[str]]
    text: tuple[int, ...] = (0,)  # the columns that hold words
    notes: tuple[str, ...] = ()  # what belongs right under it


def case_title(structure: Structure, name: str) -> str:
    if name in structure.cases:
        return f"Load case: {name}"
    factors, traffic = structure.combinations[name]
    title = f"Combination: {name} = {recipe(factors)}"
    return f"{title} (without its traffic)" if traffic else title


def recipe(factors: dict[str, float]) -> str:
    return " + ".join(f"{factor:g} x {case}" for case, factor in factors.items()).replace("+ -", "- ") or "0"


def case_tables(result: Result, display: Display, with_stations: bool = True) -> list[TextTable]:
    tables = [_reactions(result, display), _extremes(result, display)]
    if result.ties:
        tables.insert(1, _ties(result, display))
    if with_stations and (stations := result.stations):
        places = [repr(place) for place in result._structure.model.output.at]
        stresses = tuple(name for name in result.extremes if KINDS[name] == "stress")
        forces = (*FORCES, "ground") if "ground" in result.extremes else FORCES
        groups = {"Forces": forces, "Displacements": DISPLACEMENTS, "Stresses": stresses}
        tables += [
            _stations(f"{title} at the stations", names, places, stations, display)
            for title, names in groups.items()
            if names
        ]
    return tables


def _reactions(result: Result, display: Display) -> TextTable:
    rows = [
        [side, *(display.number(name, result.reactions[side][name]) for name in REACTIONS)]
        for side in supported_sides(result._structure)
    ]
    return TextTable("Reactions", ["support", *map(display.head, REACTIONS)], rows)


def supported_sides(structure: Structure) -> tuple[str, ...]:
    """A ring has only the left support."""
    return SIDES[:1] if structure.axis.closed else SIDES


def _ties(result: Result, display: Display) -> TextTable:
    names = ("force", "stress")
    rows = [
        [f"tie[{number}]", *(display.number(name, tie[name]) for name in names)]
        for number, tie in enumerate(result.ties, 1)
    ]
    return TextTable("Ties, tension positive", ["", *map(display.head, names)], rows)


def _extremes(result: Result, display: Display) -> TextTable:
    rows = []
    for name, ends in result.extremes.items():
        rows.append([display.head(name)])
        for end in ends.values():
            rows[-1] += [display.number(name, end["value"]), display.number("x", end[display.position])]
    at = "at " + display.head(display.position)
    return TextTable("Extremes", ["", "min", at, "max", at], rows)


def _stations(
    title: str, names: tuple[str, ...], places: list[str], stations: list[dict[str, Any]], display: Display
) -> TextTable:
    def cells(values: dict[str, float]) -> list[str]:
        return [display.number(name, values[name]) for name in names]

    rows = []
    for place, station in zip(places, stations, strict=True):
        x, after = display.number("x", station["x"]), cells(station)
        before = cells(station["before"]) if "before" in station else after
        if before == after:
            rows.append([place, x, *after])
        else:
            rows += [[f"{place}, just left", x, *before], [f"{place}, just right", x, *after]]
    return TextTable(title, ["at", *map(display.head, ("x", *names))], rows)


def case_checks(result: Result, display: Display) -> list[str]:
    left_over = ", ".join(f"{name} = {display.amount(name, result.equilibrium[name])}" for name in REACTIONS)
    structure = result._structure
    where = " in the deformed shape" if structure.model.analysis.order == 2 else ""
    forces = "loads, ground and reactions" if structure.beds else "loads plus reactions"
    return [
        f"Equilibrium check{where}, {forces}: {left_over}",
        accuracy(result._structure, result.error_estimate),
    ]


def accuracy(structure: Structure, error: float) -> str:
    estimate = f"{error:.1e}" if error > ROUND_OFF else f"below {ROUND_OFF:g}"
    return f"Error estimate, relative: {estimate} (tolerance {structure.model.analysis.tolerance:g})"


def influence_title(line: InfluenceLine, display: Display) -> str:
    title = f"Influence line of {line.of}"
    return f"{title} at {display.place(line.at)}" if line.at else title


def influence_unit(line: InfluenceLine, display: Display) -> Shown:
    force = display.unit("N")
    effect = force if line.of.startswith("tie") else display.unit(line.of.split(".")[-1])
    label = f"{line.of} [{effect.label} per {force.label}]" if force.label else line.of
    return Shown(label, effect.size / force.size)


def influence_table(line: InfluenceLine, display: Display) -> TextTable:
    """Evenly spaced points, both sides of a jump, and the least and the greatest of all the points."""
    position = display.position
    along = getattr(line, position)
    even = np.linspace(along[0], along[-1], INFLUENCE_ROWS)
    notes: dict[int, list[str]] = {i: [] for i in np.abs(along[:, None] - even).argmin(axis=0).tolist()}
    for i in np.flatnonzero(np.diff(line.s) == 0).tolist():
        notes |= {i: ["just left"], i + 1: ["just right"]}
    for i, word in zip(line._extreme_points, ("least", "greatest"), strict=True):
        notes.setdefault(i, []).append(word)

    unit = influence_unit(line, display)
    value = line.value / unit.size
    rounded = Rounding(np.abs(value).max())
    rows = [
        [display.number(position, along[i]), rounded(value[i]), ", ".join(notes[i])] for i in sorted(notes)
    ]
    title = f"A unit downward force at {position} ({len(rows)} of {len(value)} points)"
    return TextTable(title, [display.head(position), unit.label, ""], rows, text=(2,))
