"""Compile this folder's C files, and call their functions with NumPy's arrays."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InstallError
from ..compiling.jit import compile_c


@cache
def plain() -> Any:
    """The loops that serve every theory."""
    return compile_c(_source("vectors.c", "plain.c"), "the loops over elements")


@cache
def for_count(count: int) -> Any:
    """Those for so many fields. With that number fixed, the compiler unrolls the inner loops."""
    return compile_c(
        f"#define NODE {count}\n" + _source("vectors.c", "dense.c", "sparse.c"), "the element solver"
    )


def pointers(*arguments: Any) -> list[Any]:
    """The arguments as C takes them. Arrays must be contiguous, and live as long as their pointers."""
    buffer, types = _conversion()
    return [buffer(types[a.dtype], a) if type(a) is np.ndarray else a for a in arguments]


@cache
def _conversion() -> tuple[Any, dict[np.dtype, Any]]:
    """Return the function that points to an array, and C's type for each of NumPy's."""
    ffi = plain().ffi
    types = {np.dtype(np.float64): ffi.typeof("double[]"), np.dtype(np.int64): ffi.typeof("int64_t[]")}
    return ffi.from_buffer, types


def call(library: Any, name: str, *arguments: Any) -> Any:
    return getattr(library.lib, name)(*pointers(*arguments))


def _source(*names: str) -> str:
    folder = Path(__file__).parent
    try:
        return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
    except FileNotFoundError:
        raise InstallError(f"The C files of {folder} are missing. Install arch-fenicsx again.") from None
