"""NumPy's side of `dense.c`: each function runs one loop over many elements.

An element's unknowns are its fields' Legendre coefficients, degree by degree, and then its traces at both
ends.
"""

import numpy as np

from ...numerics.piecewise import Array
from .library import call, for_count, plain

# The numbers that a reflection keeps beside its vector, as in `dense.c`
NOTES = 2


def tabulate(kernel: int, ends: Array, packed: Array, constants: Array, shape: tuple[int, ...]) -> Array:
    """Run an FFCx cell kernel: `ends` is (cells, 2) and `packed` (cells, repeats, coefficient values)."""
    cells, repeats, size = packed.shape
    out = np.empty((cells, repeats, *shape))
    each = out.size // (cells * repeats)
    call(plain(), "tabulate", kernel, cells, repeats, ends, packed, size, constants, out, each)
    return out


def factor_size(tests: int, unknowns: int) -> int:
    """The numbers kept for one element: its Gram matrix's Cholesky factor U, and the QR of U⁻ᵀB."""
    return tests * (tests + 1) // 2 + unknowns * (tests + NOTES)


def factor(gram: Array, b: Array, tests: int, factors: Array, lift: Array, blocks: Array) -> bool:
    """Eliminate the fields from min ‖U⁻ᵀ(l − Bu)‖ on each element. False if a Gram matrix is singular.

    Only the first `tests` rows and the first fields count. Fills `factors`, `lift` (cells, traces, fields),
    by which each trace lowers the fields, and `blocks` (cells, traces, traces), the transposed blocks that
    remain on the traces.
    """
    (cells, rows, columns), (_, traces, fields) = b.shape, lift.shape
    work, library = np.empty(tests * (tests + fields + traces)), for_count(traces // 2)
    return not call(
        library, "factor", cells, tests, fields, gram, b, rows, columns, work, factors, lift, blocks
    )


def condense(
    factors: Array, kinds: Array, tests: int, fields: int, residual: Array, out: tuple[Array, Array, Array]
) -> None:
    """Use up `residual` (cells, cases, all tests), and fill `out`.

    That is: the correction of the unknowns if the traces stay, the right-hand side of the traces' blocks,
    and the squared norm of what no correction can reduce.
    """
    update, right, rest = out
    assert residual.shape[:2] == update.shape[:2] == rest.shape and len(kinds) == len(residual)
    given = *residual.shape, tests, fields, factors, factors.shape[1], kinds, residual
    call(for_count(right.shape[-1] // 2), "condense", *given, update, update.shape[-1], right, rest)


def recover(
    kinds: Array, lift: Array, blocks: Array, sides: Array, step: Array, out: tuple[Array, Array, Array]
) -> None:
    """Add a `step` (cases, slots × fields) of the traces to what `condense` gave.

    Each cell has two `sides`.
    """
    update, right, rest = out
    cells, cases, size = update.shape
    given = cells, cases, lift.shape[-1], kinds, lift, blocks, sides, step, step.size // cases
    call(for_count(right.shape[-1] // 2), "recover", *given, update, size, right, rest)


def largest(unknowns: Array, count: int) -> Array:
    """The largest coefficient or trace of each field: from (cells, cases, unknowns) to (cases, count)."""
    out = np.empty((unknowns.shape[1], count))
    call(for_count(count), "largest", *unknowns.shape, unknowns, out)
    return out
