"""`save`: everything that `--out` writes."""

import os
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError, quote
from ..progress import progress
from ..results.public import CommandResult, Envelope, InfluenceLine, LoadPath, Results, Verdict
from ..results.records import CaseRecord
from . import diagrams
from .diagrams import write_png
from .display import Display, display_for
from .files import data
from .files.csv_writer import write_csv
from .files.json_file import save_json
from .files.names import file_names, line_name, numbered
from .files.rows import curve_rows
from .files.staging import staged
from .files.units import unit_rows
from .report import PathPictures, PictureFiles, Pictures, write_path_report, write_report
from .verdict import JSON_FILE, verdict_display, write_verdict_report


def save(result: CommandResult, folder: str | os.PathLike[str]) -> list[Path]:
    """Write diagrams, CSV, JSON and, for results and envelopes, files for ParaView and report.html.

    Of a verdict, only the JSON, a short report.html and that report's pictures are written.

    Args:
        result: What `check`, `analyse`, `envelope`, `influence` or a model's `load_path` returned.
        folder: It is made if need be. Earlier files are replaced only after all the new ones are written.

    Returns:
        The files' paths.

    Raises:
        InputError: The result is of another kind, or the folder cannot be written.
    """
    if not isinstance(result, CommandResult):
        raise InputError(
            f"Cannot save {quote(result)}: give what check, analyse, envelope, influence or load_path "
            "returned."
        )
    with staged(Path(folder)) as scratch, diagrams.reusing_figures():
        if isinstance(result, InfluenceLine):
            _save_line(result, scratch)
        elif isinstance(result, LoadPath):
            _save_path(result, scratch)
        elif isinstance(result, Verdict):
            _save_verdict(result, scratch)
        else:
            _save_results(result, scratch)
        return [Path(folder) / file.name for file in sorted(scratch.iterdir())]


def _save_verdict(result: Verdict, folder: Path) -> None:
    record = result.record
    save_json(result, folder / JSON_FILE)
    save_pictures = partial(_save_diagrams, folder=folder, prefix="check.")
    write_verdict_report(folder / "report.html", record, verdict_display(record), save_pictures)


def _save_line(result: InfluenceLine, folder: Path) -> None:
    """A line has no units.csv, since its JSON names the units of its few columns."""
    line = result.record
    stem = line_name(line)
    save_json(result, folder / f"{stem}.json")
    write_csv(folder / f"{stem}.csv", curve_rows({"x": line.x, "s": line.s, "value": line.value}))
    _save_figure(folder / f"{stem}.png", diagrams.influence_diagram(line))


def _save_path(result: LoadPath, folder: Path) -> None:
    path = result.record
    structure = path.structure
    stem = f"path-{file_names([*structure.cases, *structure.combinations])[path.cause.case]}"
    save_json(result, folder / f"{stem}.json")
    curves = {"factor": path.factor, "ux": path.ux, "uy": path.uy, "stable": path.stable}
    write_csv(folder / f"{stem}.csv", curve_rows(curves))
    write_csv(folder / "units.csv", unit_rows(structure))
    units = display_for(structure, [path.state])
    pictures = PathPictures(
        curve=_save_figure(folder / f"{stem}.png", diagrams.path_diagram(path)),
        model=_save_figure(folder / f"{stem}.model.png", diagrams.model_diagram(structure, units)),
        state=_save_case(path.state, units, folder, f"{stem}.state"),
    )
    write_path_report(folder / f"{stem}.html", path, units, pictures)


def _save_results(result: Results | Envelope, folder: Path) -> None:
    solve = result.record.solve
    units = display_for(solve.structure, solve.cases.values())
    # There is a step for each case, and one for the files that hold them all.
    with progress("writing files", len(solve.cases) + 1) as show:
        model = _save_figure(folder / "model.png", diagrams.model_diagram(solve.structure, units))
        vibration = _save_diagrams(diagrams.vibration_diagrams(solve, units), folder, "")
        survey = _save_diagrams(diagrams.survey_diagrams(solve.structure, units), folder, "")
        cases = {}
        for name, stem in file_names(solve.cases).items():
            cases[name] = _save_case(solve.cases[name], units, folder, f"case-{stem}")
            show(len(cases))
        envelope = _save_envelope(result, units, folder) if isinstance(result, Envelope) else {}
        save_json(Results(solve), folder / "results.json")
        data.write_solve_files(solve, folder)
        write_csv(folder / "units.csv", unit_rows(solve.structure))
        write_report(
            folder / "report.html", result.record, units, Pictures(model, cases, envelope, vibration, survey)
        )


def _save_case(case: CaseRecord, units: Display, folder: Path, stem: str) -> PictureFiles:
    data.write_case_files(case, folder, stem)
    return _save_diagrams(diagrams.case_diagrams(case, units), folder, f"{stem}.")


def _save_envelope(result: Envelope, units: Display, folder: Path) -> PictureFiles:
    save_json(result, folder / "envelope.json")
    data.write_envelope_files(result.record, folder)
    return _save_diagrams(diagrams.envelope_diagrams(result.record, units), folder, "envelope.")


def _save_diagrams(drawers: diagrams.Drawers, folder: Path, prefix: str) -> PictureFiles:
    files = {}
    for name, draw in drawers.items():
        files[name] = _save_figure(folder / f"{prefix}{numbered(name.kind, name.number)}.png", draw())
    return files


def _save_figure(path: Path, figure: Figure) -> Path:
    write_png(figure, path)
    return path
