"""The saved work of a sweep, in the folder FILE.csv.saved beside its table.

Format 1: `sweep.json` says whose work it is. Each rank of each run appends to a `.jsonl` file of its own,
one line a point: a CRC-32 in eight hex digits, a space, and the JSON list [index, message, values].
A line that fails its check was cut short, and its point is done again.
"""

import json
import uuid
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from io import FileIO
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from ..errors import InputError
from ..output.files import cannot, staged

FORMAT = 1


class Record(NamedTuple):
    """A finished point. It has failed if `values` is None."""

    message: str
    values: dict[str, Any] | None


class Journal:
    def __init__(self, out: Path, identity: Mapping[str, str], afresh: str) -> None:
        """`identity` holds fingerprints by name. `afresh` is the option that discards saved work."""
        self.out, self.folder = out, out.with_name(out.name + ".saved")
        self._identity = dict(identity)
        # Whether the script is the same but its function refers to other values, such as the time of day
        self.drifted = False
        self._advice = (
            f"To start afresh, use {afresh} or delete {out} and {self.folder}; or choose another file."
        )

    @contextmanager
    def claim(self, fresh: bool) -> Iterator[dict[int, Record]]:
        """On one rank: lock out other sweeps, and give what was saved."""
        if self.out.is_dir():
            raise InputError(f"Cannot write the table {self.out}: it is a folder.")
        manifest = self.folder / "sweep.json"
        if not fresh and not manifest.exists() and self.out.exists() and self.out.stat().st_size:
            raise InputError(f"{self.out} exists and is not the saved work of this sweep. {self._advice}")
        with ExitStack() as stack:
            with self._disk():
                self.folder.mkdir(parents=True, exist_ok=True)
                try:
                    stack.enter_context(FileLock(self.folder / "lock", timeout=0))
                except Timeout:
                    raise InputError(f"Another sweep is running and writing {self.out}.") from None
                if fresh:
                    for file in [self.out, *self.folder.glob("*.jsonl"), manifest]:
                        file.unlink(missing_ok=True)
                if manifest.exists() or any(self.folder.glob("*.jsonl")):
                    self._check(manifest)
                else:
                    with staged(self.folder) as scratch:
                        (scratch / manifest.name).write_text(json.dumps({"format": FORMAT, **self._identity}))
                saved = dict(self._read())
            yield saved

    def _check(self, manifest: Path) -> None:
        try:
            found = dict(json.loads(manifest.read_bytes()))
        except (ValueError, TypeError, FileNotFoundError):
            raise InputError(f"{manifest} is damaged, so the saved work is unknown. {self._advice}") from None
        if found.get("format") != FORMAT:
            raise InputError(f"{self.folder} was saved by a later release of arch-fenicsx. {self._advice}")
        others = [name for name, value in self._identity.items() if found.get(name) != value]
        self.drifted = others == ["function"] and bool(self._identity["script"])
        # An edit elsewhere in the script leaves the function's results as they are.
        if (others := [name for name in others if name != "script"]) and not self.drifted:
            raise self.refusal(" and ".join(others))

    def refusal(self, what: str) -> InputError:
        return InputError(f"{self.out} holds the saved work of another {what}. {self._advice}")

    def _read(self) -> Iterator[tuple[int, Record]]:
        for path in sorted(self.folder.glob("*.jsonl")):
            with path.open("rb") as file:
                for line in file:
                    text = line[9:].rstrip(b"\n")
                    if text and line[:9] == _checksum(text):
                        index, message, values = json.loads(text)
                        yield index, Record(message, values)

    @contextmanager
    def writer(self) -> Iterator[Callable[[int, Record], None]]:
        """On every rank: a function that saves a point at once."""
        path = self.folder / f"{uuid.uuid4().hex}.jsonl"
        with ExitStack() as stack:
            files: list[FileIO] = []

            def save(index: int, record: Record) -> None:
                text = json.dumps([index, *record]).encode()
                line = _checksum(text) + text + b"\n"
                with self._disk():
                    if not files:
                        files.append(stack.enter_context(path.open("ab", buffering=0)))
                    while line:  # a full disk first takes part of a line, and refuses only the rest
                        line = line[files[0].write(line) :]

            yield save

    @contextmanager
    def _disk(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise cannot(f"save the sweep in {self.folder}", error) from error


def _checksum(text: bytes) -> bytes:
    return b"%08x " % zlib.crc32(text)
