"""Compile forms and the dense kernels into one cache that survives kills, damage and many ranks."""

import hashlib
import logging
import os
import platform
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import basix
import cffi
import ffcx
import ffcx.codegeneration.jit
import ffcx.naming
import numpy as np
import ufl

from ...errors import InstallError, check_ffcx, is_machine_fault, reason
from ...locks import try_lock
from . import libraries
from .settings import jit_settings

check_ffcx(ffcx.__version__)

# FFCx rounds table entries that are near 0 or ±1. Its default of 1e-6 would change true values. Less than
# this would leave round-off in the constant test function, and each element slightly out of equilibrium.
FORM_OPTIONS = {"scalar_type": np.float64, "table_rtol": 1e-11, "table_atol": 1e-11}
# A user's ffcx_options.json may hold anything, and must not change the forms.
_FFCX_OPTIONS = {name: spec[1] for name, spec in ffcx.options.FFCX_DEFAULT_OPTIONS.items()} | FORM_OPTIONS
_DENSE_FLAGS = ["-O3", "-g0", "-fopenmp-simd"]

# How long to wait for another process's compile. It may have been suspended, so then we do our own.
_PATIENCE_SECONDS = 60


class CompiledForm(NamedTuple):
    """A form and its machine code, which hold no mesh and no data."""

    ufl_form: ufl.Form
    ufcx_form: Any
    module: Any  # owns the machine code


def compile_forms(forms: Sequence[ufl.Form], what: str) -> list[CompiledForm]:
    """Compile on this rank alone. `what` is named on standard error if it is not in the cache."""
    compiler = jit_settings().cffi

    def build(workshop: Path) -> Path:
        _, module, _ = ffcx.codegeneration.jit.compile_forms(
            list(forms), dict(_FFCX_OPTIONS), cache_dir=workshop, **compiler
        )
        return Path(module.__file__)

    versions = [ffcx.__version__, basix.__version__, ufl.__version__, ffcx.codegeneration.get_signature()]
    signatures = [form.signature() for form in forms]
    module = _module([signatures, versions, _FFCX_OPTIONS, compiler], what, build)
    compiled = (
        getattr(module.lib, ffcx.naming.form_name(f, i, module.__name__)) for i, f in enumerate(forms)
    )
    return [CompiledForm(form, ufcx_form, module) for form, ufcx_form in zip(forms, compiled, strict=True)]


def compile_c(source: str, what: str) -> Any:
    """A module with the functions whose definitions start a line with PUBLIC."""
    name = f"arch_fenicsx_dense_{hashlib.sha256(source.encode()).hexdigest()[:8]}"

    def build(workshop: Path) -> Path:
        builder = cffi.FFI()
        builder.cdef("".join(part.split("{")[0] + ";" for part in source.split("\nPUBLIC ")[1:]))
        builder.set_source(name, source, extra_compile_args=_DENSE_FLAGS)
        return Path(builder.compile(tmpdir=str(workshop)))

    return _module([source, _DENSE_FLAGS], what, build)


def _module(identity: object, what: str, build: libraries.Build) -> Any:
    """The module that `build` makes. `identity` is all that its code depends on."""
    folder = _folder(identity)
    if module := libraries.find(folder):
        return module
    log_handlers = logging.root.handlers
    try:
        folder = _writable(folder)
        # The lock only spares ranks that start together from each compiling the same.
        with try_lock(folder / "lock", _PATIENCE_SECONDS):
            if module := libraries.find(folder):
                return module
            print(f"arch-fenicsx: compiling {what}; later runs reuse it.", file=sys.stderr, flush=True)
            return libraries.add(folder, build)
    except cffi.VerificationError as error:
        raise InstallError(
            f"Compiling {what} failed ({error}). FEniCSx needs a C compiler, Python's headers, "
            f"and room in {folder.parent}."
        ) from None
    except Exception as error:
        if not isinstance(error, OSError) and not is_machine_fault(error):
            raise  # FFCx refuses the form itself
        raise InstallError(
            f"Compiling {what} in {folder.parent} failed ({reason(error)}). "
            "XDG_CACHE_HOME chooses another place, which must allow running programs."
        ) from error
    finally:
        logging.root.handlers = log_handlers  # FFCx keeps them if its compile fails


def _folder(identity: object) -> Path:
    """The place of one module in DOLFINx's cache. It need not exist."""
    text = repr([identity, sys.version, platform.machine()])
    return jit_settings().cache_dir / "arch-fenicsx" / hashlib.sha256(text.encode()).hexdigest()[:20]


def _writable(folder: Path) -> Path:
    """That folder, or one for this run where it cannot be written."""
    with suppress(OSError):
        if folder.is_file():
            folder.unlink()
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    substitute = Path(_scratch().name, folder.name)
    substitute.mkdir(exist_ok=True)
    return substitute


@cache
def _scratch() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory(prefix="arch-fenicsx-", ignore_cleanup_errors=True)
