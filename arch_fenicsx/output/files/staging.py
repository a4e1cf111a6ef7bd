"""Write files so that a failure leaves the earlier ones whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import ArchError, InputError
from .scratch import scratch_folder


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Give a scratch folder, whose files move into `folder` once all of them have been written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            yield scratch
            files = sorted(scratch.iterdir())
            for file in files:
                if (folder / file.name).is_dir():
                    raise InputError(f"Cannot write {folder / file.name}: it is a folder.")
                with file.open("rb") as written:
                    os.fsync(written.fileno())
            for file in files:
                file.replace(folder / file.name)
    except OSError as error:
        raise cannot(f"write into {folder}", error) from error


def cannot(action: str, error: OSError) -> ArchError:
    """Return the error to raise. A path through a file is the user's slip, and the rest is the machine's."""
    if isinstance(error, FileExistsError | NotADirectoryError):
        return InputError(f"Cannot {action}: part of that path is a file, not a folder.")
    return ArchError(f"Cannot {action}: {error.strerror or error}.")
