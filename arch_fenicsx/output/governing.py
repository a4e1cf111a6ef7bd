"""Tables of the least and greatest values, and of what causes them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..analysis.envelope import Envelope
from ..analysis.response import FORCES, REACTIONS
from ..equals import first_greatest, first_least
from ..model.combinations import labelled
from ..model.parts import Part
from ..model.structure import Structure
from ..results.cases import Results, magnitude
from ..results.quantities import MOTIONS
from .display import KINDS, Display, digits, with_unit
from .tables import TextTable, column_tables, station_names, supported_sides, supports_of

# By quantity, and then by "min" and "max": the value, the case that governs, and what else is known.
Ranges = dict[str, Any]
CHOICES = {"min": first_least, "max": first_greatest}


class Governing(NamedTuple):
    """The ranges of a whole structure."""

    members: dict[Part, Ranges]
    supports: dict[str, Ranges]
    bars: list[Ranges]
    lateral: Ranges | None

    @classmethod
    def of(cls, envelope: Envelope) -> "Governing":
        supports = supports_of(envelope._structure, envelope.reactions, envelope.supports)
        return cls(
            envelope._extremes_of,
            supports,
            envelope.ties + envelope.hangers,
            envelope.lateral and envelope.lateral["extremes"],
        )


def extremes_tables(title: str, members: dict[Part, Ranges], display: Display) -> list[TextTable]:
    """Of the arch and of the deck, whose name goes into the title."""
    return [
        ranges_table(title.format(part.name), extremes, FORCES, display, display.position_on(part.name))
        for part, extremes in list(members.items())[:2]
    ]


def support_and_station_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    structure, found = envelope._structure, Governing.of(envelope)
    tables = [
        ranges_table(f"Reactions, {name}", ranges, REACTIONS, display)
        for name, ranges in found.supports.items()
    ]
    named, count = list(zip(structure.bar_names, found.bars, strict=True)), len(envelope.ties)
    if envelope.ties:
        tables.append(in_brief("Ties, tension positive", dict(named[:count]), display))
    if envelope.hangers:
        tables.append(_hangers(structure, dict(named[count:]), display))
    tables += column_tables(structure, [column["extremes"] for column in envelope.columns], display)
    used = {part.name: found.members[part].get("utilisation") for part in structure.columns}
    rows = [
        [
            name,
            digits(peak["value"], 4),
            *(display.number(force, peak["with"][force]) for force in FORCES),
            cause(peak),
        ]
        for name, ends in used.items()
        for peak in (ends or {}).values()
    ]
    head = ["", "utilisation", *map(display.head, FORCES), "under"]
    tables.append(
        TextTable("Columns: the greatest utilisation, with its forces", head, rows, (0, len(head) - 1))
    )
    for part, member in zip(structure.parts, (envelope, envelope.deck), strict=False):
        for place, station in zip(
            station_names(structure, part), member.stations if member else (), strict=False
        ):
            title = f"At {place} (x = {display.amount('x', station['x'])})"
            title += f" on the {part.name}" if structure.deck else ""
            sides = {title: station}
            if "before" in station:
                sides = {f"{title}, just left": station["before"], f"{title}, just right": station}
            for heading, side in sides.items():
                ranges = {name: side[name] for name in found.members[part] if name in side}
                tables.append(ranges_table(heading, ranges, FORCES, display))
    return tables


def _hangers(structure: Structure, hangers: dict[str, Ranges], display: Display) -> TextTable:
    """One row each, since there may be hundreds."""
    rows = []
    for (name, ranges), table in zip(
        hangers.items(), structure.bar_tables[len(structure.ties) :], strict=True
    ):
        low, high = ranges["force"].values()
        slack = table.tension_only and low["value"] <= 0
        least = "slack" if slack else display.number("force", low["value"])
        stress = display.number("stress", ranges["stress"]["max"]["value"])
        rows.append([name, least, cause(low), display.number("force", high["value"]), cause(high), stress])
    force = display.head("force")
    head = ["", f"{force} min", "under", f"{force} max", "under", f"{display.head('stress')} max"]
    if any("utilisation" in ranges for ranges in hangers.values()):
        head.append("utilisation")
        for row, ranges in zip(rows, hangers.values(), strict=True):
            row.append(digits(ranges["utilisation"]["max"]["value"], 3) if "utilisation" in ranges else "")
    return TextTable("Hangers, tension positive", head, rows, text=(0, 2, 4))


def ranges_table(
    title: str, ranges: Ranges, forces: tuple[str, ...], display: Display, position: str = ""
) -> TextTable:
    """A row for each end of each range, with its place and the `forces` that act with it, where known."""
    rows, columns = [], []
    for name, ends in ranges.items():
        for end, found in {} if _is_zero(ends) else ends.items():
            known = {name: found["value"]} | found.get("with", {})
            beside = {position: found[position]} if position else {}
            if "with" in found:
                beside |= {force: known[force] for force in forces}
            columns = list(beside)
            numbers = [display.number(*item) for item in [(name, found["value"]), *beside.items()]]
            rows.append([f"{display.head(name)} {end}", *numbers, cause(found)])
    head = ["", "value", *map(display.head, columns), "under"]
    return TextTable(title, head, rows, text=(0, len(head) - 1))


def cause(found: dict[str, Any]) -> str:
    """The case, its choice, and the sign of its imperfection."""
    label, size = labelled(found["case"], found.get("choice")), found.get("imperfection")
    return f"{label} ({'+' if size > 0 else '-'})" if size else label


def _is_zero(ends: Ranges) -> bool:
    return not any(found["value"] for found in ends.values())


def holders_table(structure: Structure, found: Governing, display: Display) -> TextTable:
    """The supports, ties, hangers and columns in brief. Of each kind but the ends, only those that govern."""
    tolerance, ends = structure.model.analysis.tolerance, len(supported_sides(structure))
    supports, bars = list(found.supports.items()), list(zip(structure.bar_names, found.bars, strict=True))
    columns = [
        (
            part.name,
            {name: ends for name, ends in found.members[part].items() if name in ("N", "M", "utilisation")},
        )
        for part in structure.columns
    ]
    kinds = {
        "supports": supports[ends:],
        "ties": bars[: len(structure.ties)],
        "hangers": bars[len(structure.ties) :],
        "columns": columns,
    }
    parts = dict(supports[:ends])
    for group in filter(None, kinds.values()):
        chosen = {
            choose(values, tolerance)
            for name in ("fy", "force", "N", "M", "utilisation")
            for end, choose in CHOICES.items()
            if (
                values := {
                    i: own[name][end]["value"] for i, (_, own) in enumerate(group) if end in own.get(name, ())
                }
            )
        }
        parts |= dict(group[i] for i in sorted(chosen))
    others = ", ".join(kind for kind, group in kinds.items() if group)
    return in_brief(f"Reactions and governing {others}" if others else "Reactions", parts, display)


def in_brief(title: str, parts: dict[str, Ranges], display: Display) -> TextTable:
    """A row for each range of each part."""
    rows = []
    for part, ranges in parts.items():
        for name, ends in ranges.items():
            if not _is_zero(ends) or name == "force":
                rows.append([f"{part} {display.head(name)}"])
                for found in map(ends.get, CHOICES):
                    rows[-1] += [display.number(name, found["value"]), cause(found)] if found else ["", ""]
    return TextTable(title, ["", "min", "under", "max", "under"], rows, text=(0, 2, 4))


def placements(envelope: Envelope) -> list[tuple[str, str, str, dict[str, Any]]]:
    """Each extreme of the arch or the deck that has traffic on the span.

    It comes after its member's name if there are several, its quantity and its end. The greatest utilisation
    is among them on whichever member it lies.
    """
    members = list(envelope._extremes_of.items())[:2]
    rows = [
        (f"{part.name} " if envelope.deck else "", name, end, found)
        for part, extremes in members
        for name, ends in extremes.items()
        for end, found in ends.items()
    ]
    if (worst := envelope.utilisation) and worst["member"] not in [part.name for part, _ in members]:
        rows.append((f"{worst['member']} ", "utilisation", "max", worst))
    return [row for row in rows if row[-1].get("axles") or row[-1].get("lane")]


def on_span(structure: Structure, x: float) -> bool:
    return bool(structure.track.reaches(x, 1e-9 * structure.track.span))


def traffic_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    """Where the traffic stands, or no table if it causes no extreme."""
    structure, unit = envelope._structure, display.unit("x").label

    def axle(x: float) -> str:
        return display.number("x", x) if on_span(structure, x) else "off"

    def stretch(ends: list[float]) -> str:
        return " to ".join(display.number("x", x) for x in ends)

    heads = {"axles": "axles at x", "lane": "lane load over x"}
    written: dict[str, Callable[[Any], str]] = {"axles": axle, "lane": stretch}
    placed = placements(envelope)
    keys = [key for key in heads if any(found.get(key) for *_, found in placed)]
    rows = []
    for member, name, end, found in placed:
        cells = [", ".join(map(written[key], found.get(key, []))) or "none" for key in keys]
        rows.append([f"{member}{display.head(name)} {end}", *cells])
    head = ["", *(with_unit(heads[key], unit) for key in keys)]
    text = tuple(range(len(head)))
    return [TextTable("Where the traffic stands for the extremes", head, rows, text)] if rows else []


def governing(results: Results) -> Governing:
    """The ranges over the combinations, or over the cases if there are none."""
    structure = results._structure
    candidates, has_service = results._candidates, bool(structure.model.analysis.service)

    def widest(name: str, ends: list[Ranges]) -> Ranges:
        """From each candidate's range of one quantity."""
        counted = [
            i for i, result in enumerate(candidates) if not has_service or result._serves == (name in MOTIONS)
        ]
        peak, found = max(magnitude(ends[i]) for i in counted), {}
        for end in ends[0]:
            i = CHOICES[end](
                {i: ends[i][end]["value"] for i in counted}, structure.model.analysis.tolerance, peak
            )
            found[end] = ends[i][end] | {
                "case": candidates[i].name,
                "imperfection": candidates[i].imperfection,
            }
        return found

    def over_values(each: Sequence[dict[str, float]]) -> Ranges:
        return {
            name: widest(name, [{end: {"value": own[name]} for end in CHOICES} for own in each])
            for name in each[0]
        }

    members = {
        part: {
            name: widest(name, [result._extremes_of[part][name] for result in candidates])
            for name in extremes
            if KINDS[name] != "rotation"
        }
        for part, extremes in candidates[0]._extremes_of.items()
    }
    for part in structure.parts[:2]:
        _add_forces(results, part, members[part])
    supports = [supports_of(structure, result.reactions, result.supports) for result in candidates]
    bars = zip(*(result.ties + result.hangers for result in candidates), strict=True)
    lateral = None
    if own := [result.lateral["extremes"] for result in candidates if result.lateral]:
        lateral = {name: widest(name, [each[name] for each in own]) for name in own[0]}
    return Governing(
        members,
        {name: over_values([each[name] for each in supports]) for name in supports[0]},
        list(map(over_values, bars)),
        lateral,
    )


def _add_forces(results: Results, part: Part, extremes: Ranges) -> None:
    """Give each extreme the forces that act with it.

    At a jump they are those of its own side, or of the side before it if both have that value.
    """
    by_label = {(result.name, result.imperfection): result for result in results._candidates}
    tolerance = results._structure.model.analysis.tolerance
    for name, ends in extremes.items():
        for end, found in ends.items():
            t = np.array([part.snapped(part.first + found["s"] / results._structure.axis.length)])
            after = by_label[found["case"], found["imperfection"]]._curves.on(part)[None].stations(t)[0][0]
            sides = after.get("before", after), after
            side = sides[CHOICES[end]({0: sides[0][name], 1: sides[1][name]}, tolerance, magnitude(ends))]
            found["with"] = {force: side[force] for force in FORCES}
