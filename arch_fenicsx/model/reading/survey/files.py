"""Find the file that `arch.points` names."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ....errors import quote
from ...faults import Fault
from ..synonyms import fold

MAX_BYTES = 5_000_000


@dataclass(frozen=True)
class SurveyFile:
    """A file's name as the model gives it, and all that it held when it was read."""

    name: str
    data: bytes = field(repr=False)

    def fault(self, text: str, line: int | None = None) -> Fault:
        return Fault(f"{self.name}, line {line}: {text}" if line else f"{self.name}: {text}")


class SurveyFolder:
    """The folder from which a model's file names count. Each file is read only once."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[str, SurveyFile] = {}

    @property
    def files(self) -> list[SurveyFile]:
        """Return those that have been read."""
        return list(self._files.values())

    def file(self, name: str | os.PathLike[str]) -> SurveyFile:
        name = os.fspath(name)
        if name not in self._files:
            self._files[name] = SurveyFile(name, self._read(name))
        return self._files[name]

    def attached(self, tables: Mapping[str, Any]) -> dict[str, Any]:
        """Return a model's tables, with the file itself in place of any name of a survey."""
        result = dict(tables)
        for heading, table in tables.items():
            if fold(heading) != "arch" or not isinstance(table, Mapping):
                continue
            names = {
                key: name for key, name in table.items() if fold(key) == "points" and isinstance(name, str)
            }
            try:
                result[heading] = {**table, **{key: self.file(name) for key, name in names.items()}}
            except Fault as fault:
                raise Fault(fault.text, "arch", "points") from None
        return result

    def _read(self, name: str) -> bytes:
        if not name.isprintable() or not name.strip():
            raise Fault(f"{quote(name)} is no list of points, nor a file's name. In a path, write / for \\.")
        path = self._path / name
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise Fault(f"cannot read {path}: {error.strerror}.") from None
        if len(data) > MAX_BYTES:
            raise Fault(f"{name} is too large: the limit for a survey is {MAX_BYTES // 10**6} MB.")
        return data
