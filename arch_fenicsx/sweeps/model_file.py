"""Sweep a model file."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..analysis.static import solve_structure
from ..analysis.verdict.check import verdict_on
from ..errors import InputError
from ..model.faults import DimensionFault
from ..model.model import Model, read_tables, structure_of
from ..model.reading.survey import SurveyFolder
from ..model.reading.values import fold
from .engine import Row, Study, run, status
from .fingerprint import fingerprint
from .grid import Grid
from .journal import FinishedPoint, Identity
from .model_keys import cell, read_sweep
from .model_rows import rows_by_case
from .model_tables import changed
from .names import holds_names
from .older import as_shown, once_misread
from .verdict_rows import verdict_row


def sweep_model(path: Path, out: Path, fresh: bool, checks: bool = False) -> list[Row]:
    """Return the rows of the file's [sweep]: each point's verdict if it `checks`, or else its cases."""
    swept = _CheckedModel if checks else _SweptModel
    return run(lambda: swept(path, out).study(fresh))


class _SweptModel:
    """A model file, and the keys that its [sweep] varies."""

    _checks = False

    def __init__(self, path: Path, out: Path) -> None:
        tables = read_tables(path)
        self._folder = SurveyFolder(path.parent)
        self._model = Model(**self._folder.attached(tables))
        if out.exists() and out.samefile(path):
            raise InputError(f"--out {out} is the model file itself.")
        self._out = out
        structure = structure_of(self._model)
        self._case_names = [*structure.cases, *structure.combinations]
        self._tables = {key: value for key, value in tables.items() if fold(key) != "sweep"}
        self._swept = read_sweep(self._folder.attached(self._tables), self._model.sweep)
        self._paths = {column: key.path for column, key in self._swept.items()}
        self._read_swept_surveys()
        for file in self._folder.files:
            if out.exists() and out.samefile(path.parent / file.name):
                raise InputError(f"--out {out} is the survey itself.")

    def _read_swept_surveys(self) -> None:
        """Read every file now, so that all points see the one that the saved work is known by."""
        for key in self._swept.values():
            if key.path in (("arch",), ("arch", "points")):
                for value in key.values:
                    with suppress(InputError):  # the point's own fault, which its row will give
                        self._folder.attached(changed(self._tables, {key.path: value}))

    def study(self, fresh: bool) -> Study:
        has_traffic = self._model.traffic or any(fold(column).startswith("traffic") for column in self._swept)
        return Study(
            grid=Grid({column: key.values for column, key in self._swept.items()}),
            compute=self._solve,
            rows=self._rows,
            identity=self._identity,
            out=self._out.resolve(),
            fresh=fresh,
            afresh="--fresh",
            note="the traffic is left out: only the envelope places it." if has_traffic else "",
            of_a_model=True,
            once_misread=once_misread(self._tables, self._paths),
        )

    def _model_at(self, point: Row) -> Model:
        values = {self._paths[column]: value for column, value in point.items()}
        return Model(**self._folder.attached(changed(self._tables, values)))

    def _solve(self, point: Row) -> dict[str, Row]:
        return rows_by_case(solve_structure(structure_of(self._model_at(point))))

    def _rows(self, point: Row, result: FinishedPoint) -> Iterator[Row]:
        """Yield the rows of a finished point. One that has failed has a row for each case too."""
        keys = self._key_cells(point, result)
        cases = result.values or {name: {} for name in self._case_names}
        for name, values in cases.items():
            yield keys | {"case": name} | status(result) | as_shown(values)

    def _key_cells(self, point: Row, result: FinishedPoint) -> Row:
        if result.values is None and self._has_wrong_dimension(point):
            return point  # as written, since "1 kN" must not stand as a rise of 1000
        return {column: cell(self._paths[column], value) for column, value in point.items()}

    def _has_wrong_dimension(self, point: Row) -> bool:
        try:
            self._model_at(point)
        except InputError as fault:
            return isinstance(fault, DimensionFault)
        return False

    def _identity(self) -> Identity:
        """Format 1 takes the grid's keys without their spaces, so the names in them count separately."""
        grid = [("".join(column.split()), key.values) for column, key in self._swept.items()]
        names = [list(path) for path in self._paths.values() if holds_names(path)]
        return {
            "grid": fingerprint(grid),
            "model": fingerprint(json.dumps(self._tables, sort_keys=True, default=str)),
            "choice of names": fingerprint(names),
            "survey file": fingerprint(self._folder.files) if self._folder.files else None,
            # Journals from before that flag lack this entry, and go on as sweeps without it.
            "use of --check": "yes" if self._checks else None,
        }


class _CheckedModel(_SweptModel):
    """A model file that gets a verdict at each point."""

    _checks = True

    def study(self, fresh: bool) -> Study:
        return replace(super().study(fresh), note="")

    def _solve(self, point: Row) -> Row:
        return verdict_row(verdict_on(structure_of(self._model_at(point))))

    def _rows(self, point: Row, result: FinishedPoint) -> Iterator[Row]:
        yield self._key_cells(point, result) | status(result) | (result.values or {"verdict": None})
