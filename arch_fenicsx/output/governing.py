"""Tables of the least and greatest values, and of what causes them."""

from collections.abc import Callable
from typing import Any

from ..equals import first_greatest, first_least
from ..model.structure import Structure
from ..results.cases import Result, Results
from ..results.envelope import Envelope
from ..results.response import FORCES, REACTIONS
from .display import KINDS, Display, with_unit
from .stability import envelope_buckling_tables
from .tables import TextTable, supported_sides

# By quantity, and then by "min" and "max": the value, the case that governs, and what else is known.
Ranges = dict[str, Any]
CHOICES = {"min": first_least, "max": first_greatest}


def envelope_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    return [
        extremes_table("Extremes over the whole arch", envelope.extremes, display),
        *traffic_tables(envelope, display),
        *support_and_station_tables(envelope, display),
        *envelope_buckling_tables(envelope, display),
    ]


def extremes_table(title: str, extremes: Ranges, display: Display) -> TextTable:
    return _ranges(title, extremes, FORCES, display)


def support_and_station_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    tables = [
        _ranges(f"Reactions, {side}", envelope.reactions[side], REACTIONS, display)
        for side in supported_sides(envelope.results._structure)
    ]
    if envelope.ties:
        named = {f"tie[{number}]": tie for number, tie in enumerate(envelope.ties, 1)}
        tables.append(_in_brief("Ties, tension positive", named, display))
    for place, station in zip(envelope.results._structure.model.output.at, envelope.stations, strict=True):
        title = f"At {place!r} (x = {display.amount('x', station['x'])})"
        sides = {title: station}
        if "before" in station:
            sides = {f"{title}, just left": station["before"], f"{title}, just right": station}
        for heading, side in sides.items():
            ranges = {name: side[name] for name in envelope.extremes if name in side}
            tables.append(_ranges(heading, ranges, FORCES, display))
    return tables


def _ranges(title: str, ranges: Ranges, forces: tuple[str, ...], display: Display) -> TextTable:
    """A row for each end of each range, with its place and the `forces` that act with it, where known."""
    rows, columns = [], []
    for name, ends in ranges.items():
        for end, found in ends.items():
            known = {name: found["value"]} | found.get("with", {})
            beside = {display.position: found[display.position]} if display.position in found else {}
            if "with" in found:
                beside |= {force: known[force] for force in forces}
            columns = list(beside)
            numbers = [display.number(*item) for item in [(name, found["value"]), *beside.items()]]
            rows.append([f"{display.head(name)} {end}", *numbers, _cause(found)])
    head = ["", "value", *map(display.head, columns), "under"]
    return TextTable(title, head, rows, text=(0, len(head) - 1))


def _cause(found: dict[str, Any]) -> str:
    """The case, and the sign of its imperfection."""
    if size := found.get("imperfection"):
        return f"{found['case']} ({'+' if size > 0 else '-'})"
    return str(found["case"])


def reactions_table(
    structure: Structure, reactions: dict[str, Ranges], ties: list[Ranges], display: Display
) -> TextTable:
    """The supports in brief, and the ties with the least and the greatest force."""
    parts = {side: reactions[side] for side in supported_sides(structure)}
    if ties:
        tolerance = structure.model.analysis.tolerance
        least, greatest = (
            choose({i: tie["force"][end]["value"] for i, tie in enumerate(ties)}, tolerance)
            for end, choose in CHOICES.items()
        )
        parts |= {f"tie[{i + 1}]": ties[i] for i in sorted({least, greatest})}
    return _in_brief("Reactions and governing ties" if ties else "Reactions", parts, display)


def _in_brief(title: str, parts: dict[str, Ranges], display: Display) -> TextTable:
    """A row for each range of each part."""
    rows = []
    for part, ranges in parts.items():
        for name, ends in ranges.items():
            rows.append([f"{part} {display.head(name)}"])
            for found in ends.values():
                rows[-1] += [display.number(name, found["value"]), _cause(found)]
    return TextTable(title, ["", "min", "under", "max", "under"], rows, text=(0, 2, 4))


def placements(envelope: Envelope) -> list[tuple[str, str, dict[str, Any]]]:
    """Each extreme over the whole arch that has traffic on the span: its quantity, its end, and itself."""
    return [
        (name, end, found)
        for name, ends in envelope.extremes.items()
        for end, found in ends.items()
        if found.get("axles") or found.get("lane")
    ]


def on_span(structure: Structure, x: float) -> bool:
    span = structure.axis.end[0]
    return abs(x - span / 2) <= span / 2 * (1 + 1e-9)


def traffic_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    """Where the traffic stands, or no table if it causes no extreme."""
    structure, unit = envelope.results._structure, display.unit("x").label

    def axle(x: float) -> str:
        return display.number("x", x) if on_span(structure, x) else "off"

    def stretch(ends: list[float]) -> str:
        return " to ".join(display.number("x", x) for x in ends)

    heads = {"axles": "axles at x", "lane": "lane load over x"}
    written: dict[str, Callable[[Any], str]] = {"axles": axle, "lane": stretch}
    placed = placements(envelope)
    keys = [key for key in heads if any(found.get(key) for _, _, found in placed)]
    rows = []
    for name, end, found in placed:
        cells = [", ".join(map(written[key], found.get(key, []))) or "none" for key in keys]
        rows.append([f"{display.head(name)} {end}", *cells])
    head = ["", *(with_unit(heads[key], unit) for key in keys)]
    text = tuple(range(len(head)))
    return [TextTable("Where the traffic stands for the extremes", head, rows, text)] if rows else []


def governing(results: Results) -> tuple[Ranges, dict[str, Ranges], list[Ranges]]:
    """The extremes, the reactions and the ties over the combinations, or over the cases if there are none."""
    candidates = [results[name] for name in results._structure.combinations or results]
    tolerance = results._structure.model.analysis.tolerance

    def widest(ends_of: Callable[[Result, str], dict[str, float]]) -> dict[str, Any]:
        peak = max(abs(ends_of(result, end)["value"]) for result in candidates for end in CHOICES)

        def worst(end: str) -> dict[str, Any]:
            values = {result: ends_of(result, end)["value"] for result in candidates}
            result = CHOICES[end](values, tolerance, peak)
            return {**ends_of(result, end), "case": result.name, "imperfection": result.imperfection}

        return {end: worst(end) for end in CHOICES}

    def extreme(name: str) -> dict[str, Any]:
        return widest(lambda result, end: result.extremes[name][end])

    def reaction(side: str, name: str) -> dict[str, Any]:
        return widest(lambda result, _: {"value": result.reactions[side][name]})

    def tie(index: int, name: str) -> dict[str, Any]:
        return widest(lambda result, _: {"value": result.ties[index][name]})

    first = candidates[0]
    extremes = {name: extreme(name) for name in first.extremes if KINDS[name] != "rotation"}
    reactions = {side: {name: reaction(side, name) for name in REACTIONS} for side in first.reactions}
    return extremes, reactions, [{name: tie(i, name) for name in each} for i, each in enumerate(first.ties)]
