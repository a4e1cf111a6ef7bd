"""Sweep a model file."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ..analysis.lateral.result import LateralResult
from ..analysis.static import solve_structure
from ..errors import InputError
from ..model.combinations import picked
from ..model.faults import DimensionFault
from ..model.model import Model, read_tables, structure_of
from ..model.reading.values import fold
from ..model.schema.lateral import Lateral
from ..model.structure import Structure
from ..output.documents import named_supports
from ..results.cases import Result, Results
from ..results.modes import Mode
from ..results.quantities import FORCES
from .engine import Row, Study, run, status
from .fingerprint import fingerprint
from .grid import Grid
from .journal import Record
from .model_keys import Swept, cell, changed, read_sweep
from .names import holds_names
from .older import CHECKED, as_shown, once_misread

WITHOUT_TRAFFIC = "The traffic is left out of this row: only the envelope places it."


def sweep_model(path: Path, out: Path, fresh: bool) -> list[Row]:
    """A row for each point of the file's [sweep] and each load case or combination."""

    def prepare() -> Study:
        tables = read_tables(path)
        model = Model(**tables)
        if out.exists() and out.samefile(path):
            raise InputError(f"--out {out} is the model file itself.")
        structure = structure_of(model)
        tables = {key: value for key, value in tables.items() if fold(key) != "sweep"}
        swept = read_sweep(tables, model.sweep)
        grid = Grid({column: key.values for column, key in swept.items()})
        paths = {column: key.path for column, key in swept.items()}

        traffic = model.traffic or any(fold(key).startswith("traffic") for key in grid.lists)

        def tables_at(point: Row) -> dict[str, Any]:
            return changed(tables, {paths[key]: point[key] for key in point})

        def rows(point: Row, record: Record) -> Iterator[Row]:
            # "1 kN" must not stand as a rise of 1000.
            misread = record.values is None and _has_wrong_dimension(lambda: tables_at(point))
            keys = point if misread else {key: cell(paths[key], value) for key, value in point.items()}
            cases = record.values or {name: {} for name in [*structure.cases, *structure.combinations]}
            for name, values in cases.items():
                yield keys | {"case": name} | status(record) | as_shown(values)

        return Study(
            grid=grid,
            compute=lambda point: _solve(tables_at(point)),
            rows=rows,
            identity=lambda: _identity(tables, swept),
            out=out.resolve(),
            fresh=fresh,
            afresh="--fresh",
            note="the traffic is left out: only the envelope places it." if traffic else "",
            of_a_model=True,
            once_misread=once_misread(tables, paths),
        )

    return run(prepare)


def _identity(tables: dict[str, Any], swept: dict[str, Swept]) -> dict[str, str]:
    """Format 1 takes the grid's keys without their spaces, so the names in them count separately."""
    return {
        "grid": fingerprint([("".join(column.split()), key.values) for column, key in swept.items()]),
        "model": fingerprint(json.dumps(tables, sort_keys=True, default=str)),
        "choice of names": fingerprint([list(key.path) for key in swept.values() if holds_names(key.path)]),
    }


def _has_wrong_dimension(tables: Callable[[], dict[str, Any]]) -> bool:
    try:
        Model(**tables())
    except InputError as fault:
        return isinstance(fault, DimensionFault)
    return False


def _solve(tables: dict[str, Any]) -> dict[str, Row]:
    results = solve_structure(structure_of(Model(**tables)))
    rows = {name: _values(result, results) for name, result in results.items()}
    rows |= {name: status(Record(why, None)) | {CHECKED: True} for name, why in results._left_out.items()}
    return {name: rows[name] for name in [*results._structure.cases, *results._structure.combinations]}


def _values(result: Result, results: Results) -> Row:
    structure, analysis = results._structure, results._structure.model.analysis
    row: Row = {
        f"{name}.{key}": value for name, each in named_supports(result).items() for key, value in each.items()
    }
    for part, extremes in result._extremes_of.items():
        row |= _peaks(
            "" if part is structure.arch else f"{part.name}.",
            extremes,
            FORCES if part in structure.columns else extremes,
        )
    row |= {
        name: bar["force"]
        for name, bar in zip(structure.bar_names, result.ties + result.hangers, strict=True)
    }
    if result._stability:
        row |= _numbered("buckling", result._stability.modes, analysis.buckling)
        row["buckling_note"] = result.buckling_note or ""
    row |= _numbered("frequency", results._vibration or (), analysis.frequencies)
    if (lateral := result.lateral) is not None:
        row |= _lateral(lateral, results)
    if result.utilisation:
        row["utilisation"] = result.utilisation["value"]
    if any(combination.terms for combination in structure.combinations.values()):
        row["choice"] = picked(result.choice)
    if analysis.order == 2:
        row |= {"imperfection": result.imperfection, "amplification": result.amplification}
    return row | {
        "error_estimate": result.error_estimate,
        "warnings": " ".join([*results.warnings, *_traffic_warnings(structure, result.name)]),
        CHECKED: True,
    }


def _traffic_warnings(structure: Structure, name: str) -> list[str]:
    """Warn if an envelope would add traffic to this combination, or to this case where there is none."""
    if combination := structure.combinations.get(name):
        lacks_traffic = combination.has_traffic
    else:
        lacks_traffic = structure.model.traffic is not None and not structure.combinations
    return [WITHOUT_TRAFFIC] if lacks_traffic else []


def _lateral(lateral: LateralResult, results: Results) -> Row:
    asked = results._structure.model.lateral or Lateral()
    row = _peaks("lateral.", lateral["extremes"], lateral["extremes"])
    if lateral["braces"]:
        row["lateral.brace_force"] = max(abs(brace["force"]) for brace in lateral["braces"])
    row |= _numbered(
        "lateral.buckling", lateral._stability.modes if lateral._stability else (), asked.buckling
    )
    return row | _numbered("lateral.frequency", results._lateral_vibration or (), asked.frequencies)


def _peaks(prefix: str, extremes: dict[str, Any], names: Iterable[str]) -> Row:
    return {f"{prefix}{name}.{end}": peak["value"] for name in names for end, peak in extremes[name].items()}


def _numbered(name: str, modes: Sequence[Mode], count: int) -> Row:
    """A column for each mode asked for, which is empty where the list ends sooner."""
    return {f"{name}[{i + 1}]": modes[i].value if i < len(modes) else None for i in range(count)}
