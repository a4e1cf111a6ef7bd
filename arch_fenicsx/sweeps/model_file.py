"""Sweep a model file."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..analysis.static import solve_structure
from ..errors import InputError
from ..model.model import Model, read_tables, structure_of
from ..model.values import fold
from .engine import Row, Study, run, status
from .fingerprint import fingerprint
from .grid import Grid
from .journal import Record
from .model_keys import Swept, cell, changed, read_sweep
from .names import holds_names, once_misread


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

        def rows(point: Row, record: Record) -> Iterator[Row]:
            misread = "wrong dimension" in record.message  # "1 kN" must not stand as a rise of 1000
            keys = point if misread else {key: cell(paths[key], value) for key, value in point.items()}
            cases = record.values or {name: {} for name in [*structure.cases, *structure.combinations]}
            for name, values in cases.items():
                yield keys | {"case": name} | status(record) | values

        return Study(
            grid=grid,
            compute=lambda point: _solve(changed(tables, {paths[key]: point[key] for key in point})),
            rows=rows,
            identity=lambda: _identity(tables, swept),
            out=out.resolve(),
            fresh=fresh,
            afresh="--fresh",
            note="the traffic is left out: only the envelope places it." if traffic else "",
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


def _solve(tables: dict[str, Any]) -> dict[str, Row]:
    results = solve_structure(structure_of(Model(**tables)))
    return {
        name: {
            **{
                f"{side}.{key}": value for side, end in result.reactions.items() for key, value in end.items()
            },
            **{
                f"{key}.{end}": peak["value"]
                for key, ends in result.extremes.items()
                for end, peak in ends.items()
            },
            "error_estimate": result.error_estimate,
            "warnings": " ".join(results.warnings),
        }
        for name, result in results.items()
    }
