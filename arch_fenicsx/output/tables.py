"""Load cases and influence lines as tables of text, for the terminal and the report alike."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis.influence import InfluenceLine
from ..analysis.response import DISPLACEMENTS, FORCES, REACTIONS
from ..model.parts import Part
from ..model.structure import SIDES, Structure
from ..results.cases import Result, magnitude
from .display import KINDS, ROUND_OFF, Display, Rounding, Shown, digits

INFLUENCE_ROWS = 21


class TextTable(NamedTuple):
    title: str
    head: list[str]
    rows: list[list[str]]
    text: tuple[int, ...] = (0,)  # the columns that hold words
    notes: tuple[str, ...] = ()  # what belongs right under it


def case_title(result: Result, with_remarks: bool = True) -> str:
    if result._choice is None or result.name in result._structure.cases:
        return f"Load case: {result.name}"
    combination = result._choice.combination
    kind = (
        "Service combination"
        if combination.service
        else "Strength combination"
        if result._structure.model.analysis.service
        else "Combination"
    )
    remarks = [
        *(["the choice that governs"] if combination.terms else []),
        *(["without its traffic"] if combination.has_traffic else []),
    ]
    return (
        f"{kind}: {result.name} = "
        f"{recipe({case: factor for case, factor in result._factors.items() if factor})}"
        + (f" ({', '.join(remarks)})" if remarks and with_remarks else "")
    )


def recipe(factors: dict[str, float]) -> str:
    return " + ".join(f"{factor:g} x {case}" for case, factor in factors.items()).replace("+ -", "- ") or "0"


def case_tables(result: Result, display: Display, with_stations: bool = True) -> list[TextTable]:
    structure = result._structure
    tables = [_reactions(result, display), *_bars(result, display)]
    for part, extremes in list(result._extremes_of.items())[:2]:
        whose = f", {part.name}" if structure.deck else ""
        tables.append(
            extremes_in_brief(f"Extremes{whose}", extremes, display, display.position_on(part.name))
        )
        member = result if part is structure.arch else result.deck
        if member and with_stations and (stations := member.stations):
            stresses = tuple(name for name in extremes if KINDS[name] in ("stress", "utilisation"))
            forces = (*FORCES, "ground") if "ground" in extremes else FORCES
            groups = {"Forces": forces, "Displacements": DISPLACEMENTS, "Stresses": stresses}
            tables += [
                station_table(
                    f"{title} at the stations{whose}",
                    names,
                    station_names(structure, part),
                    stations,
                    display,
                )
                for title, names in groups.items()
                if names
            ]
    return tables + column_tables(structure, [column["extremes"] for column in result.columns], display)


def station_names(structure: Structure, part: Part) -> list[str]:
    output = structure.model.output
    return [repr(place) for place in (output.at if part is structure.arch else output.deck)]


def supports_of(structure: Structure, reactions: Mapping[str, Any], inner: Sequence[Any]) -> dict[str, Any]:
    """Every support's reactions, by its name. A ring has no right one."""
    ends = {side: reactions[side] for side in supported_sides(structure)}
    return ends | {support.name: each for support, each in zip(structure.inner_supports, inner, strict=True)}


def _reactions(result: Result, display: Display) -> TextTable:
    supports = supports_of(result._structure, result.reactions, result.supports)
    rows = [[name, *(display.number(key, each[key]) for key in REACTIONS)] for name, each in supports.items()]
    return TextTable("Reactions", ["support", *map(display.head, REACTIONS)], rows)


def supported_sides(structure: Structure) -> tuple[str, ...]:
    """A ring has only the left support."""
    return SIDES[:1] if structure.axis.closed else SIDES


def _bars(result: Result, display: Display) -> list[TextTable]:
    structure, bars = result._structure, result.ties + result.hangers
    if not bars:
        return []
    slack, keys, count = (
        structure.slack([bar["force"] for bar in bars]),
        list(dict.fromkeys(key for bar in bars for key in bar)),
        len(result.ties),
    )
    head = ["", *map(display.head, keys), *([""] if any(slack) else [])]
    rows = [
        [
            name,
            *(display.number(key, bar[key]) if key in bar else "" for key in keys),
            "slack" if is_slack else "",
        ][: len(head)]
        for name, bar, is_slack in zip(structure.bar_names, bars, slack, strict=True)
    ]
    kinds = {"Ties": rows[:count], "Hangers": rows[count:]}
    return [
        TextTable(f"{kind}, tension positive", head, own, (0, len(keys) + 1)[: 1 + any(slack)])
        for kind, own in kinds.items()
        if own
    ]


def extremes_in_brief(title: str, extremes: dict[str, Any], display: Display, position: str) -> TextTable:
    rows = []
    for name, ends in extremes.items():
        rows.append([display.head(name)])
        for found in map(ends.get, ("min", "max")):
            rows[-1] += (
                [display.number(name, found["value"]), display.number("x", found[position])]
                if found
                else ["", ""]
            )
    at = "at " + display.head(position)
    return TextTable(title, ["", "min", at, "max", at], rows)


def column_tables(structure: Structure, extremes: list[dict[str, Any]], display: Display) -> list[TextTable]:
    """A row for each column, from its extremes."""
    if not extremes:
        return []
    ends = [("N", "min"), ("N", "max"), ("M", "min"), ("M", "max")]
    rows = [
        [
            column.name,
            display.number("x", float(structure.at(np.array(column.first)).x)),
            *(display.number(name, each[name][end]["value"]) for name, end in ends),
            display.number("V", magnitude(each["V"])),
        ]
        for column, each in zip(structure.columns, extremes, strict=True)
    ]
    head = [
        "",
        display.head("x"),
        *(f"{display.head(name)} {end}" for name, end in ends),
        f"{display.head('V')} peak",
    ]
    if any("utilisation" in each for each in extremes):
        head.append("utilisation")
        for row, each in zip(rows, extremes, strict=True):
            row.append(digits(magnitude(each["utilisation"]), 3) if "utilisation" in each else "")
    return [TextTable("Columns", head, rows)]


def station_table(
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
    effect = force if line.of in line._structure.bar_names else display.unit(line.of.split(".")[-1])
    label = f"{line.of} [{effect.label} per {force.label}]" if force.label else line.of
    return Shown(label, effect.size / force.size)


def influence_table(line: InfluenceLine, display: Display) -> TextTable:
    """Evenly spaced points, both sides of a jump, and the least and the greatest of all the points."""
    position = display.position_on(line._structure.track.part.name)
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
    on = " on the deck" if line._structure.deck else ""
    title = f"A unit downward force{on} at {position} ({len(rows)} of {len(value)} points)"
    return TextTable(title, [display.head(position), unit.label, ""], rows, text=(2,))
