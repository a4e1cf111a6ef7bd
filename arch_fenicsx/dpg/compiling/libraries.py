"""A folder of compiled extension modules that is safe without locks.

Each process compiles in a workshop of its own, and publishes the library by one rename, under a name that
no other file has: MODULE.CHECKSUM.UNIQUE.so. A published file never changes, so none is pulled from under a
process that has loaded it. All the libraries in one folder are equivalent, and any whole one will do.
"""

import hashlib
import importlib.machinery
import importlib.util
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType

# Compiles in the folder given, and returns the library's path.
Build = Callable[[Path], Path]

_WORKSHOP = "workshop-"
# No compile takes this long, and no two nodes' clocks differ by as much: the workshop's owner was killed.
_ABANDONED_SECONDS = 24 * 3600


def find(folder: Path) -> ModuleType | None:
    """Load a library of the folder, if one is whole. Loading a damaged one could crash the process."""
    with suppress(OSError):
        for library in sorted(folder.glob("*.*.*.so")):
            # One that does not load here may be from a node with other system libraries, so it stays.
            with suppress(OSError, ImportError):
                if _checksum(library.read_bytes()) == library.name.split(".")[1]:
                    return _load(library)
                library.unlink()
    return None


def add(folder: Path, build: Build) -> ModuleType:
    """Compile a library, publish it in the folder, and load it."""
    _clear_abandoned(folder)
    with tempfile.TemporaryDirectory(prefix=_WORKSHOP, dir=folder, ignore_cleanup_errors=True) as workshop:
        built = build(Path(workshop))
        code = built.read_bytes()
        # FFCx has loaded the file that it built. A copy loads as a module of its own.
        copy = Path(workshop, "copy")
        copy.write_bytes(code)
        name = f"{_module_name(built)}.{_checksum(code)}.{uuid.uuid4().hex[:12]}.so"
        return _load(copy.rename(folder / name))


def _clear_abandoned(folder: Path) -> None:
    for workshop in folder.glob(f"{_WORKSHOP}*"):
        with suppress(OSError):
            if time.time() - workshop.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(workshop)


def _checksum(code: bytes) -> str:
    return hashlib.sha256(code).hexdigest()[:16]


def _module_name(library: Path) -> str:
    return library.name.partition(".")[0]


def _load(library: Path) -> ModuleType:
    loader = importlib.machinery.ExtensionFileLoader(_module_name(library), str(library))
    spec = importlib.machinery.ModuleSpec(loader.name, loader, origin=loader.path)
    module = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module
