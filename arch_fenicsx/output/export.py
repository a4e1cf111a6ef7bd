"""`save`: everything that `--out` writes."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

import meshio
import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError, quote
from ..piecewise import Array
from ..progress import progress
from ..results.cases import Mode, Result, Results
from ..results.envelope import Envelope
from ..results.influence import InfluenceLine
from ..results.path import LoadPath
from ..results.positions import records
from . import diagrams
from .diagrams.png import write_png
from .display import Display, display_for
from .documents import Outcome, buckling_rows, flat, reaction_rows, station_rows, tie_rows, write_json
from .files import file_names, staged, write_csv, write_long_csv
from .report import Pictures, write_report
from .stability import stabilities, weakest

# Enough for the fiftieth mode to look smooth
MODE_POINTS = 401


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
        return [Path(folder) / file.name for file in sorted(scratch.iterdir())]


def _save_line(line: InfluenceLine, folder: Path) -> None:
    name = f"influence-{_unbracketed(line.of)}"
    if line.at:
        name += f"-at-s{line.at['s']:.6g}"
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
    _save_figure(folder / f"{name}.png", diagrams.path_diagram(path))


def _unbracketed(name: str) -> str:
    """tie[1] as tie-1: a shell takes brackets for a pattern."""
    return name.replace("[", "-").removesuffix("]")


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
        write_csv(folder / "reactions.csv", reaction_rows(results))
        if structure.ties:
            write_csv(folder / "ties.csv", tie_rows(results))
        if found := stabilities(results):
            write_csv(folder / "buckling.csv", buckling_rows(found))
        write_long_csv(folder / "stations.csv", station_rows(results), words=results)
        write_report(folder / "report.html", results, envelope, display, pictures)


def _save_case(result: Result, display: Display, folder: Path, stem: str) -> dict[str, Path]:
    curves = result.along()
    write_csv(folder / f"{stem}.csv", records(curves))
    modes = _mode_vectors("buckling", result._stability.modes if result._stability else (), curves["s"])
    _save_vtk(folder / f"{stem}.vtu", curves | modes | {"displacement": _vectors(curves["ux"], curves["uy"])})
    return _save_diagrams(diagrams.case_diagrams(result, display), folder, f"{stem}.")


def _save_vibration(results: Results, display: Display, folder: Path) -> dict[str, Path]:
    if modes := results._vibration:
        rows = ({"mode": number, "frequency": mode.value} for number, mode in enumerate(modes, 1))
        write_csv(folder / "frequencies.csv", rows)
        _save_modes(folder / "frequencies.vtu", "frequency", modes)
    return _save_diagrams(diagrams.vibration_diagrams(results, display), folder, "")


def _save_envelope(envelope: Envelope, display: Display, folder: Path) -> dict[str, Path]:
    _save_json(folder / "envelope.json", envelope)
    write_csv(folder / "envelope.csv", map(flat, envelope.along))
    supports = ({"support": side} | flat(ranges) for side, ranges in envelope.reactions.items())
    write_csv(folder / "envelope-reactions.csv", supports)
    if envelope.ties:
        ties = ({"tie": number} | flat(ranges) for number, ranges in enumerate(envelope.ties, 1))
        write_csv(folder / "envelope-ties.csv", ties)
    if found := stabilities(envelope):
        write_csv(folder / "envelope-buckling.csv", buckling_rows(found))
        if (name := weakest(found)) and found[name].modes:
            _save_modes(folder / "envelope-buckling.vtu", "buckling", found[name].modes)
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


def _save_modes(path: Path, name: str, modes: Sequence[Mode]) -> None:
    along = modes[0].shape.along(MODE_POINTS, np.empty(0))
    _save_vtk(path, {key: along[key] for key in ("x", "y", "s")} | _mode_vectors(name, modes, along["s"]))


def _mode_vectors(name: str, modes: Sequence[Mode], s: Array) -> dict[str, Array]:
    """Each mode's displacements at these arc lengths, as buckling_1, buckling_2 and so on."""
    vectors = {}
    for number, (_, shape) in enumerate(modes, 1):
        values = dict(zip(shape.names, shape.series(s / shape.structure.axis.length), strict=True))
        vectors[f"{name}_{number}"] = _vectors(values["ux"], values["uy"])
    return vectors


def _vectors(x: Array, y: Array) -> Array:
    return np.column_stack([x, y, np.zeros(len(x))])


def _save_vtk(path: Path, curves: dict[str, Array]) -> None:
    """The curved axis as line cells. At a jump the point stands twice, with no cell between."""
    starts = np.flatnonzero(np.diff(curves["s"]) > 0)
    data = {name: values for name, values in curves.items() if name not in ("x", "y")}
    points = _vectors(curves["x"], curves["y"])
    meshio.write(
        path, meshio.Mesh(points, [("line", np.column_stack([starts, starts + 1]))], point_data=data)
    )
