"""The saved work of a sweep, in the folder FILE.csv.saved beside its table.

Format 1: `sweep.json` says whose work it is. Each rank of each run appends to a `.jsonl` file of its own,
one line a point: a CRC-32 in eight hex digits, a space, and the JSON list [index, message, values].
A line that fails its check was cut short, and its point is done again.

The lock may not hold on a cluster, so `sweep.json` also has a random `id`, and the files of that work are
named *.ID.jsonl. Those of a sweep that it displaced are not read. Release 0.1.0 wrote no id.
"""

import json
import uuid
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from io import FileIO
from pathlib import Path
from typing import Any, NamedTuple

from .. import __version__
from ..errors import InputError
from ..locks import try_lock
from ..output.files.staging import cannot, staged
from . import older

FORMAT = 1
# A line starts with eight hex digits and a space.
CHECKSUM_LENGTH = 9

# The fingerprints of what decides the results, by name. None matches a journal that lacks the name.
Identity = Mapping[str, str | None]


class FinishedPoint(NamedTuple):
    """What was found at one point of the grid. It has failed if `values` is None."""

    message: str
    values: dict[str, Any] | None


class Journal:
    """The folder of one sweep's saved work."""

    def __init__(self, out: Path, identity: Identity, afresh: str) -> None:
        """`identity` holds fingerprints by name. `afresh` is the option that discards saved work."""
        self.out = out
        self.folder = out.with_name(out.name + ".saved")
        self._manifest = self.folder / "sweep.json"
        self._identity = dict(identity)
        self.id = ""  # `claim` sets it on one rank, which must tell the others
        self.release = __version__  # which began the saved work; empty if that does not say
        # Whether the script is the same but its function refers to other values, such as the time of day
        self.drifted = False
        self.distrusted = False  # whether `claim` has discarded wrong work of release 0.1.0
        self._advice = (
            f"To start afresh, use {afresh} or delete {out} and {self.folder}; or choose another file."
        )

    @contextmanager
    def claim(
        self, fresh: bool, once_misread: bool, models_in_grid: bool = False
    ) -> Iterator[dict[int, FinishedPoint]]:
        """Lock out other sweeps, and give what was saved. Only one rank does this.

        If `once_misread`, what release 0.1.0 saved of this sweep is wrong, and is discarded.
        """
        if self.out.is_dir():
            raise InputError(f"Cannot write the table {self.out}: it is a folder.")
        if not fresh and not self._manifest.exists() and self.out.exists() and self.out.stat().st_size:
            raise InputError(f"{self.out} exists and is not the saved work of this sweep. {self._advice}")
        with ExitStack() as stack:
            with self._disk():
                self.folder.mkdir(parents=True, exist_ok=True)
                if not stack.enter_context(try_lock(self.folder / "lock")):
                    raise InputError(f"Another sweep is running and writing {self.out}.")
                if fresh:
                    self._discard()
                if self._manifest.exists() or any(self.folder.glob("*.jsonl")):
                    self._open(models_in_grid)
                    if once_misread and not self.id:
                        self.distrusted = True
                        self._discard()
                if not self._manifest.exists():
                    self._begin()
                saved = dict(self._read())
            yield saved

    def confirm(self) -> None:
        """Refuse to write the table if another sweep has got past the lock and begun other work."""
        with self._disk():
            if self._manifest.exists() and self._read_manifest().get("id", "") != self.id:
                raise InputError(f"Another sweep has taken over {self.out} while this one ran.")

    def _discard(self) -> None:
        for file in [self.out, *self.folder.glob("*.jsonl"), self._manifest]:
            file.unlink(missing_ok=True)

    def _begin(self) -> None:
        self.id = uuid.uuid4().hex[:12]
        self.release = __version__
        with staged(self.folder) as scratch:
            text = json.dumps({"format": FORMAT, "id": self.id, "release": __version__, **self._identity})
            (scratch / self._manifest.name).write_text(text)

    def _read_manifest(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._manifest.read_bytes()))
        except (ValueError, TypeError, FileNotFoundError):
            raise InputError(
                f"{self._manifest} is damaged, so the saved work is unknown. {self._advice}"
            ) from None

    def _open(self, models_in_grid: bool) -> None:
        """Take up the saved work, or refuse it if it is another sweep's."""
        found = self._read_manifest()
        if found.get("format") != FORMAT:
            raise InputError(f"{self.folder} was saved by a later release of arch-fenicsx. {self._advice}")
        self.id = found.get("id", "")
        others = [name for name, value in self._identity.items() if found.get(name) != value]
        if not self.id:
            others = older.other_fingerprints(others, models_in_grid)
        self.release = found.get("release", "")
        self.drifted = others == ["function"] and bool(self._identity["script"])
        # An edit elsewhere in the script leaves the function's results as they are.
        others = [name for name in others if name != "script"]
        if others and not self.drifted:
            raise self.refusal(" and ".join(others))

    def refusal(self, what: str) -> InputError:
        return InputError(f"{self.out} holds the saved work of another {what}. {self._advice}")

    def _read(self) -> Iterator[tuple[int, FinishedPoint]]:
        for path in sorted(self.folder.glob("*.jsonl")):
            _, _, work_id = path.stem.partition(".")
            if work_id != self.id:
                continue
            for index, message, values in _whole_lines(path):
                if self.id or not older.CACHE_FAULT.search(message):
                    yield index, FinishedPoint(message, values)

    @contextmanager
    def writer(self) -> Iterator[Callable[[int, FinishedPoint], None]]:
        """Give a function that saves a point at once. Each rank has its own."""
        path = self.folder / f"{uuid.uuid4().hex}.{self.id}.jsonl"
        with ExitStack() as stack:

            @cache
            def file() -> FileIO:
                """A rank that gets no point leaves no file."""
                return stack.enter_context(path.open("ab", buffering=0))

            def save(index: int, result: FinishedPoint) -> None:
                text = json.dumps([index, *result]).encode()
                line = _checksum(text) + text + b"\n"
                with self._disk():
                    while line:  # a full disk first takes part of a line, and refuses only the rest
                        written = file().write(line)
                        line = line[written:]

            yield save

    @contextmanager
    def _disk(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise cannot(f"save the sweep in {self.folder}", error) from error


def _whole_lines(path: Path) -> Iterator[list[Any]]:
    """Yield the JSON of each line that passes its check."""
    with path.open("rb") as file:
        for line in file:
            text = line[CHECKSUM_LENGTH:].rstrip(b"\n")
            if text and line[:CHECKSUM_LENGTH] == _checksum(text):
                yield json.loads(text)


def _checksum(text: bytes) -> bytes:
    return b"%08x " % zlib.crc32(text)
