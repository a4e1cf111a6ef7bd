"""Sweep a model file."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..analysis.static import solve_structure
from ..errors import InputError
from ..model.faults import DimensionFault
from ..model.model import Model, read_tables, structure_of
from ..model.reading.values import fold
from .engine import Row, Study, run, status
from .fingerprint import fingerprint
from .grid import Grid
from .journal import Record
from .model_keys import Swept, cell, changed, read_sweep
from .model_rows import rows_by_case
from .names import holds_names
from .older import as_shown, once_misread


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
    return rows_by_case(solve_structure(structure_of(Model(**tables))))
