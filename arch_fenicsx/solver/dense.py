"""NumPy's side of `dense.c`: each function runs one loop over many elements.

An element's unknowns are its fields' Legendre coefficients, six at a time, and then its twelve traces.
"""

from typing import Any

import numpy as np

from ..piecewise import Array
from .jit import dense_kernels

TRACES = 12
_C_TYPES = {"d": "double[]", np.dtype(np.int64).char: "int64_t[]"}


def pointers(*arguments: Any) -> list[Any]:
    """The arguments as C takes them. Arrays must be contiguous, and live as long as their pointers."""
    buffer = dense_kernels().ffi.from_buffer
    return [buffer(_C_TYPES[a.dtype.char], a) if type(a) is np.ndarray else a for a in arguments]


def call(name: str, *arguments: Any) -> Any:
    """Run a function of the C files."""
    return getattr(dense_kernels().lib, name)(*pointers(*arguments))


def tabulate(kernel: int, ends: Array, packed: Array, constants: Array, shape: tuple[int, ...]) -> Array:
    """Run an FFCx cell kernel: `ends` is (cells, 2) and `packed` (cells, repeats, coefficient values)."""
    cells, repeats, size = packed.shape
    out = np.empty((cells, repeats, *shape))
    call(
        "tabulate", kernel, cells, repeats, ends, packed, size, constants, out, out.size // (cells * repeats)
    )
    return out


def factor_size(tests: int, fields: int) -> int:
    """The numbers kept for one element: its Gram matrix's Cholesky factor U, and the QR of U⁻ᵀB."""
    return tests * (tests + 1) // 2 + (fields + TRACES) * (tests + 2)


def factor(gram: Array, b: Array, tests: int, factors: Array, lift: Array, blocks: Array) -> bool:
    """Eliminate the fields from min ‖U⁻ᵀ(l − Bu)‖ on each element. False if a Gram matrix is singular.

    Only the first `tests` rows and the first fields count. Fills `factors`, `lift` (cells, 12, fields),
    by which each trace lowers the fields, and `blocks` (cells, 12, 12), the transposed blocks that
    remain on the traces.
    """
    cells, rows, columns = b.shape
    fields = lift.shape[-1]
    work = np.empty(tests * (tests + fields + TRACES))
    return not call("factor", cells, tests, fields, gram, b, rows, columns, work, factors, lift, blocks)


def condense(
    factors: Array, kinds: Array, tests: int, fields: int, residual: Array, out: tuple[Array, Array, Array]
) -> None:
    """Use up `residual` (cells, cases, all tests), and fill `out`.

    That is: the correction of the unknowns if the traces stay, the right-hand side of the traces' blocks,
    and the squared norm of what no correction can reduce.
    """
    update, right, rest = out
    assert residual.shape[:2] == update.shape[:2] == rest.shape and len(kinds) == len(residual)
    sizes = *residual.shape, tests, fields
    call(
        "condense", *sizes, factors, factors.shape[1], kinds, residual, update, update.shape[-1], right, rest
    )


def recover(
    kinds: Array, lift: Array, blocks: Array, sides: Array, step: Array, out: tuple[Array, Array, Array]
) -> None:
    """Add a `step` (cases, slots, 6) of the traces to what `condense` gave. Each cell has two `sides`."""
    update, right, rest = out
    cells, cases, size = update.shape
    traces = sides, step, step.size // cases
    call("recover", cells, cases, lift.shape[-1], kinds, lift, blocks, *traces, update, size, right, rest)


def largest(unknowns: Array) -> Array:
    """The largest coefficient or trace of each field: from (cells, cases, unknowns) to (cases, 6)."""
    out = np.empty((unknowns.shape[1], 6))
    call("largest", *unknowns.shape, unknowns, out)
    return out
