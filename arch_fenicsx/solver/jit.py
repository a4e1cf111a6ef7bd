"""Compile forms and the dense kernels into one cache that survives kills and many ranks."""

import hashlib
import importlib.util
import os
import platform
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import cffi
import ffcx
import numpy as np
import ufl
from dolfinx import __version__, default_scalar_type, fem, jit
from filelock import FileLock
from mpi4py import MPI

from ..errors import InstallError

if tuple(map(int, __version__.split(".")[:2])) < (0, 11) or default_scalar_type != np.float64:
    raise InstallError(
        f"DOLFINx 0.11 with real scalars in double precision is needed, but this is {__version__} with "
        f'{np.dtype(default_scalar_type)}. In a new environment, pip install ".[binary]" brings it.'
    )

# FFCx rounds table entries that are near 0 or ±1. Its default of 1e-6 would change true values. Less than
# this would leave round-off in the constant test function, and each element slightly out of equilibrium.
FORM_OPTIONS = {"scalar_type": np.float64, "table_rtol": 1e-11, "table_atol": 1e-11}


def compile_forms(forms: Sequence[ufl.Form], what: str) -> list[fem.forms.CompiledForm]:
    """Compile on this rank alone. `what` is named on standard error if it is not in the cache."""
    with _folder([form.signature() for form in forms], what) as folder:
        # FFCx takes a lone .c file for another process's lock. We hold the real one, so it is a leftover.
        for source in folder.glob("*.c"):
            if not source.with_suffix(".c.cached").exists():
                source.unlink()
        options = {"cache_dir": folder}
        return [fem.compile_form(MPI.COMM_SELF, form, dict(FORM_OPTIONS), options) for form in forms]


@cache
def dense_kernels() -> Any:
    """The module built from `dense.c`."""
    source = Path(__file__).with_name("dense.c").read_text(encoding="utf-8")
    name = "arch_fenicsx_dense"
    with _folder([source], "the element solver") as folder:
        library = folder / (name + sysconfig.get_config_var("EXT_SUFFIX"))
        if not (folder / "ready").exists() or not library.exists():
            builder = cffi.FFI()
            builder.cdef("".join(part.split("{")[0] + ";" for part in source.split("\nPUBLIC ")[1:]))
            builder.set_source(name, source, extra_compile_args=["-O3", "-g0", "-fopenmp-simd"])
            builder.compile(tmpdir=str(folder))
        spec = importlib.util.spec_from_file_location(name, library)
        assert spec is not None
        return importlib.util.module_from_spec(spec)


@contextmanager
def _folder(signatures: Sequence[str], what: str) -> Iterator[Path]:
    """A locked folder of the cache. The system frees the lock when its holder is killed."""
    identity = repr([signatures, sys.version, platform.machine(), ffcx.__version__, FORM_OPTIONS])
    folder = _cache() / hashlib.sha256(identity.encode()).hexdigest()[:20]
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "ready").exists():
            print(f"arch-fenicsx: compiling {what}; later runs reuse it.", file=sys.stderr, flush=True)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(exist_ok=True)
        try:
            yield folder
        except cffi.VerificationError as error:
            raise InstallError(
                f"Compiling {what} failed ({error}). FEniCSx needs a C compiler and Python's headers."
            ) from None
        (folder / "ready").touch()


@cache
def _cache() -> Path:
    """A folder in DOLFINx's cache, or one for this run where that cannot be written."""
    folder = Path(jit.get_options()["cache_dir"]).absolute() / "arch-fenicsx"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return Path(_scratch().name)
    return folder if os.access(folder, os.W_OK) else Path(_scratch().name)


@cache
def _scratch() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory(prefix="arch-fenicsx-")
