"""`save`: everything that `--out` writes."""

import json
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from matplotlib.figure import Figure

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.positions import records
from ..analysis.results import Results
from ..errors import InputError, quote
from ..piecewise import Array
from . import diagrams
from .display import display_for
from .files import file_names, staged, write_csv
from .report import report


def save(result: Results | Envelope | InfluenceLine, folder: str | os.PathLike[str]) -> list[Path]:
    """Write diagrams, CSV, JSON and, but for an influence line, files for ParaView and report.html.

    Earlier files of the same names are replaced only after all the new ones have been written.
    """
    if not isinstance(result, Results | Envelope | InfluenceLine):
        raise InputError(f"Cannot save {quote(result)}: give what analyse, envelope or influence returned.")
    with staged(Path(folder)) as scratch:
        if isinstance(result, InfluenceLine):
            _save_line(result, scratch)
        elif isinstance(result, Envelope):
            _save_results(result.results, result, scratch)
        else:
            _save_results(result, None, scratch)
        return [Path(folder) / file.name for file in sorted(scratch.iterdir())]


def _save_line(line: InfluenceLine, folder: Path) -> None:
    name = f"influence-{line.of}" + (f"-at-s{line.at['s']:.6g}" if line.at else "")
    _save_json(folder / f"{name}.json", line.to_dict())
    write_csv(folder / f"{name}.csv", records({"x": line.x, "s": line.s, "value": line.value}))
    _save_figure(folder / f"{name}.png", diagrams.influence_diagram(line))


def _save_results(results: Results, envelope: Envelope | None, folder: Path) -> None:
    structure = results._structure
    display = display_for(structure, results.values())
    _save_json(folder / "results.json", results.to_dict())
    write_csv(
        folder / "reactions.csv",
        (
            {"case": name, "support": side} | end
            for name, case in results.items()
            for side, end in case.reactions.items()
        ),
    )
    write_csv(
        folder / "stations.csv",
        (
            {"case": name} | row
            for name, case in results.items()
            for station in case.stations
            for row in _sides(station)
        ),
    )
    pictures: dict[str | None, dict[str, Path]] = {}
    for name, stem in file_names(results).items():
        curves = results[name].along()
        write_csv(folder / f"case-{stem}.csv", records(curves))
        _save_vtk(folder / f"case-{stem}.vtu", curves)
        pictures[name] = {
            kind: _save_figure(
                folder / f"case-{stem}.{kind}.png", diagrams.case_diagram(results[name], display, kind)
            )
            for kind in diagrams.case_diagrams(structure)
        }
    if envelope:
        _save_json(folder / "envelope.json", envelope.to_dict())
        write_csv(folder / "envelope.csv", map(_flat, envelope.along))
        write_csv(
            folder / "envelope-reactions.csv",
            ({"support": side} | _flat(end) for side, end in envelope.reactions.items()),
        )
        pictures[None] = {
            kind: _save_figure(
                folder / f"envelope.{kind}.png", diagrams.envelope_diagram(envelope, display, kind)
            )
            for kind in diagrams.envelope_diagrams(structure)
        }
    model = _save_figure(folder / "model.png", diagrams.model_diagram(structure, display))
    (folder / "report.html").write_text(report(results, envelope, display, pictures, model), encoding="utf-8")


def _sides(station: dict[str, Any]) -> Iterator[dict[str, Any]]:
    after = {key: value for key, value in station.items() if key != "before"}
    if "before" in station:
        yield {"side": "just left"} | after | station["before"]
    yield {"side": "just right" * ("before" in station)} | after


def _flat(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys joined by dots: M.max, M.max.case, M.max.with.N."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        elif key != "axles":
            flat[prefix[:-1] if key == "value" else prefix + key] = value
    return flat


def _save_json(path: Path, document: dict[str, Any]) -> None:
    path.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="ascii")


def _save_figure(path: Path, figure: Figure) -> Path:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(path)
    return path


def _save_vtk(path: Path, curves: dict[str, Array]) -> None:
    """The curved axis as line cells. At a jump the point stands twice, with no cell between."""
    zero, starts = np.zeros(len(curves["s"])), np.flatnonzero(np.diff(curves["s"]) > 0)
    data = {name: values for name, values in curves.items() if name not in ("x", "y")}
    data["displacement"] = np.column_stack([curves["ux"], curves["uy"], zero])
    points = np.column_stack([curves["x"], curves["y"], zero])
    meshio.write(
        path, meshio.Mesh(points, [("line", np.column_stack([starts, starts + 1]))], point_data=data)
    )
