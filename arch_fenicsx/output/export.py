"""`save`: everything that `--out` writes."""

import os
from collections.abc import Callable
from itertools import chain
from pathlib import Path

from matplotlib.figure import Figure

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.path import LoadPath
from ..errors import InputError, quote
from ..progress import progress
from ..results.cases import Result, Results
from ..results.positions import records
from . import diagrams, grid
from .diagrams.png import write_png
from .display import Display, display_for
from .documents import (
    Outcome,
    buckling_rows,
    flat,
    named_supports,
    numbered_rows,
    reaction_rows,
    station_rows,
    write_json,
)
from .file_units import unit_rows
from .files import file_names, staged, write_csv, write_long_csv
from .lateral import responds
from .report import Pictures, write_path_report, write_report
from .stability import lateral_stabilities, stabilities, weakest


def save(result: Outcome, folder: str | os.PathLike[str]) -> list[Path]:
    """Write diagrams, CSV, JSON and, for results and envelopes, files for ParaView and report.html.

    Args:
        result: What `analyse`, `envelope`, `influence` or a model's `load_path` returned.
        folder: It is made if need be. Earlier files are replaced only after all the new ones are written.

    Returns:
        The files' paths.

    Raises:
        InputError: The result is of another kind, or the folder cannot be written.
    """
    if not isinstance(result, Outcome):
        raise InputError(
            f"Cannot save {quote(result)}: give what analyse, envelope, influence or load_path returned."
        )
    with staged(Path(folder)) as scratch:
        if isinstance(result, InfluenceLine):
            _save_line(result, scratch)
        elif isinstance(result, LoadPath):
            _save_path(result, scratch)
        elif isinstance(result, Envelope):
            _save_results(result.results, result, scratch)
        else:
            _save_results(result, None, scratch)
        if not isinstance(result, InfluenceLine):  # whose JSON names the units of its few columns
            write_csv(scratch / "units.csv", unit_rows(result._structure))
        return [Path(folder) / file.name for file in sorted(scratch.iterdir())]


def _save_line(line: InfluenceLine, folder: Path) -> None:
    name = f"influence-{_unbracketed(line.of)}"
    if line.at:
        member = line.at.get("member", "arch")
        name += ("" if member == "arch" else f"-on-{_unbracketed(member)}") + f"-at-s{line.at['s']:.6g}"
    _save_json(folder / f"{name}.json", line)
    write_csv(folder / f"{name}.csv", records({"x": line.x, "s": line.s, "value": line.value}))
    _save_figure(folder / f"{name}.png", diagrams.influence_diagram(line))


def _save_path(path: LoadPath, folder: Path) -> None:
    structure = path._structure
    name = f"path-{file_names([*structure.cases, *structure.combinations])[path.case]}"
    _save_json(folder / f"{name}.json", path)
    columns = {key: getattr(path, key).tolist() for key in ("factor", "ux", "uy", "stable")}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    write_csv(folder / f"{name}.csv", rows)
    curve = _save_figure(folder / f"{name}.png", diagrams.path_diagram(path))
    display = display_for(structure, [path.state])
    model = _save_figure(folder / f"{name}.model.png", diagrams.model_diagram(structure, display))
    write_path_report(
        folder / f"{name}.html",
        path,
        display,
        model,
        curve,
        _save_case(path.state, display, folder, f"{name}.state"),
    )


def _unbracketed(name: str) -> str:
    """tie[1] as tie-1: a shell takes brackets for a pattern."""
    return name.replace("[", "-").replace("]", "")


def _save_results(results: Results, envelope: Envelope | None, folder: Path) -> None:
    structure = results._structure
    display = display_for(structure, results.values())
    # A step for each case, and one for the files that hold them all
    with progress("writing files", len(results) + 1) as show:
        model = _save_figure(folder / "model.png", diagrams.model_diagram(structure, display))
        pictures = Pictures(model, cases={}, envelope={}, vibration=_save_vibration(results, display, folder))
        for name, stem in file_names(results).items():
            pictures.cases[name] = _save_case(results[name], display, folder, f"case-{stem}")
            show(len(pictures.cases))
        if envelope:
            pictures.envelope.update(_save_envelope(envelope, display, folder))
        _save_json(folder / "results.json", results)
        _save_tables(results, folder)
        write_report(folder / "report.html", results, envelope, display, pictures)


def _save_tables(results: Results, folder: Path) -> None:
    structure, cases = results._structure, results.items()
    write_csv(folder / "reactions.csv", reaction_rows(results))
    for kind in ("tie", "hanger"):
        if getattr(structure, f"{kind}s"):
            rows = (numbered_rows(kind, getattr(case, f"{kind}s"), case=name) for name, case in cases)
            write_csv(folder / f"{kind}s.csv", chain(*rows))
    if found := stabilities(results):
        write_csv(folder / "buckling.csv", buckling_rows(found))
    stations = (station_rows(name, case.stations) for name, case in cases)
    write_long_csv(folder / "stations.csv", chain.from_iterable(stations), words=results)
    if structure.deck:
        stations = (station_rows(name, case._others[0]["stations"]) for name, case in cases)
        write_long_csv(folder / "deck.csv", chain.from_iterable(stations), words=results)
    if structure.bracing:
        sideways = {name: case.lateral for name, case in cases if case.lateral}
        write_csv(
            folder / "lateral-stations.csv",
            chain(*(station_rows(name, each["stations"]) for name, each in sideways.items())),
        )
        if structure.bracing.braces:
            write_csv(
                folder / "braces.csv",
                chain(
                    *(numbered_rows("brace", each["braces"], case=name) for name, each in sideways.items())
                ),
            )
    if found := lateral_stabilities(results):
        write_csv(folder / "lateral-buckling.csv", buckling_rows(found))
    if structure.columns:
        stations = (
            station_rows(name, column["stations"], column=number)
            for name, case in cases
            for number, column in enumerate(case.columns, 1)
        )
        write_csv(folder / "columns.csv", chain(*stations))


def _save_case(result: Result, display: Display, folder: Path, stem: str) -> dict[str, Path]:
    members = result._along_each()
    for part, curves in list(members.items())[:2]:
        write_csv(folder / f"{stem}{'.deck' if part.name == 'deck' else ''}.csv", records(curves))
    if result.lateral and responds(result.lateral["extremes"]):
        write_csv(folder / f"{stem}.lateral.csv", records(result.lateral.along()))
    grid.write_case(folder / f"{stem}.vtu", result, members)
    return _save_diagrams(diagrams.case_diagrams(result, display), folder, f"{stem}.")


def _save_vibration(results: Results, display: Display, folder: Path) -> dict[str, Path]:
    for prefix, modes in (("", results._vibration), ("lateral-", results._lateral_vibration)):
        if modes:
            rows = ({"mode": number, "frequency": mode.value} for number, mode in enumerate(modes, 1))
            write_csv(folder / f"{prefix}frequencies.csv", rows)
            grid.write_modes(folder / f"{prefix}frequencies.vtu", "frequency", modes)
    return _save_diagrams(diagrams.vibration_diagrams(results, display), folder, "")


def _save_envelope(envelope: Envelope, display: Display, folder: Path) -> dict[str, Path]:
    _save_json(folder / "envelope.json", envelope)
    write_csv(folder / "envelope.csv", map(flat, envelope.along))
    if envelope.deck:
        write_csv(folder / "envelope-deck.csv", map(flat, envelope.deck["along"]))
    supports = ({"support": name} | flat(ranges) for name, ranges in named_supports(envelope).items())
    write_csv(folder / "envelope-reactions.csv", supports)
    columns = [column["extremes"] for column in envelope.columns]
    for kind, ranges in (("tie", envelope.ties), ("hanger", envelope.hangers), ("column", columns)):
        if ranges:
            write_csv(folder / f"envelope-{kind}s.csv", numbered_rows(kind, ranges))
    if (lateral := envelope.lateral) and responds(lateral["extremes"]):
        write_csv(folder / "envelope-lateral.csv", map(flat, lateral["along"]))
        if lateral["braces"]:
            write_csv(folder / "envelope-braces.csv", numbered_rows("brace", lateral["braces"]))
    for stem, found in (
        ("envelope-buckling", stabilities(envelope)),
        ("envelope-lateral-buckling", lateral_stabilities(envelope)),
    ):
        if found:
            write_csv(folder / f"{stem}.csv", buckling_rows(found))
        if (name := weakest(found)) and found[name].modes:
            grid.write_modes(folder / f"{stem}.vtu", "buckling", found[name].modes)
    return _save_diagrams(diagrams.envelope_diagrams(envelope, display), folder, "envelope.")


def _save_diagrams(drawers: dict[str, Callable[[], Figure]], folder: Path, start: str) -> dict[str, Path]:
    return {
        name: _save_figure(folder / f"{start}{_unbracketed(name)}.png", draw())
        for name, draw in drawers.items()
    }


def _save_json(path: Path, result: Outcome) -> None:
    with path.open("w", encoding="ascii") as file:
        write_json(result, file)


def _save_figure(path: Path, figure: Figure) -> Path:
    write_png(figure, path)
    return path
