"""NumPy's side of `dense.c`: each function runs one loop over many elements."""

from typing import Any

import numpy as np

from ..piecewise import Array
from .jit import dense_kernels

TRACES = 12
_C_TYPES = {np.dtype(np.float64): "double[]", np.dtype(np.int64): "int64_t[]"}


def _call(name: str, *arguments: Any) -> Any:
    module = dense_kernels()
    return getattr(module.lib, name)(
        *(module.ffi.from_buffer(_C_TYPES[a.dtype], a) if isinstance(a, np.ndarray) else a for a in arguments)
    )


def tabulate(kernel: int, ends: Array, packed: Array, constants: Array, shape: tuple[int, ...]) -> Array:
    """Run an FFCx cell kernel: `ends` is (cells, 2) and `packed` (cells, repeats, coefficient values)."""
    cells, repeats, size = packed.shape
    out = np.empty((cells, repeats, *shape))
    _call("tabulate", kernel, cells, repeats, ends, packed, size, constants, out, out[0, 0].size)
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
    return not _call("factor", cells, tests, fields, gram, b, rows, columns, work, factors, lift, blocks)


def condense(factors: Array, kinds: Array, fields: int, loads: Array) -> None:
    """Turn `loads` (cells, cases, tests) in place into the fields for zero traces, then the right-hand
    side of the traces' block, then the part of the residual that nothing can reduce."""
    _call("condense", *loads.shape, fields, factors, factors.shape[1], kinds, loads)


def chain_factor(first: Array, blocks: Array) -> Array:
    """QR of a block-bidiagonal matrix, headed by the rows diag(`first`) on its first six columns.

    Entry [e, j, i] of the result, for i ≤ j < 12, is R[6e + i, 6e + j].
    Its rows from 6 on count only for the last e.
    """
    factors = np.empty((len(blocks), TRACES, 20))
    _call("chain_factor", len(blocks), first, blocks, factors)
    return factors


def chain_apply(factors: Array, loads: Array) -> Array:
    """Qᵀ times `loads` (cells, cases, 12), as (cases, nodes, 6)."""
    cells, cases, _ = loads.shape
    out = np.empty((cases, cells + 1, 6))
    _call("chain_apply", cells, cases, factors, loads, np.empty(18 * cases), out)
    return out
