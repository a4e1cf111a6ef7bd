"""One DPG solve on one mesh."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np

from ..errors import AccuracyError, InputError
from ..piecewise import Array, Piecewise
from ..scaled.system import System
from .condensation import Condensation
from .element_forms import ElementForms
from .traces import Constraints, TraceSystem

# Relative to the largest balanced field or datum, what lies below this is round-off.
ROUND_OFF = 2e-14
STEPS = 6
# On a shorter element the traces' rounding disturbs the fields more than a straight line between them does.
TINY = 1e-12

_TOO_COARSE = (
    "mesh does not determine a solution: on {} element(s) the system is singular to round-off. "
    "Use a higher enrichment or degree, or more elements."
)


class UndeterminedError(InputError):
    """The discrete system is singular, although the problem is not."""


@dataclass(frozen=True, eq=False)
class Discrete:
    """The DPG solution of every load case on one mesh."""

    fields: Piecewise  # (cases, 6)
    traces: Array  # (elements, cases, 12): inside each element, at its left and then its right end
    indicators: Array  # (elements, cases)
    noise: Array  # (cases, 6): the size of each field's round-off


def solve_on(
    constraints: Constraints, forms: ElementForms, degree: int, tau: float, nodes: Array
) -> Discrete:
    """Condense, solve for the traces and recover the fields, then repeat for the residual.

    Each repeat takes l − Bu from the forms, before any factor touches it, and so removes the round-off
    of the factors. One is nearly always enough.
    """
    system = constraints.system
    local = Condensation(system, forms, degree, tau, nodes)
    traces = constraints.lift(nodes)
    fields = np.zeros((*traces.shape[:2], local.fields))
    data = _data_size(system, nodes, local.load, traces)
    update, right, rest = local.condense(fields, traces)
    try:
        global_system = TraceSystem(constraints, nodes, local.blocks())
    except np.linalg.LinAlgError:
        raise UndeterminedError(_TOO_COARSE.format(len(traces))) from None
    with closing(global_system):
        if forms.enrichment == 1 and not _is_regular(local, global_system, len(traces)):
            raise UndeterminedError(_TOO_COARSE.format(len(traces)))
        for count in range(STEPS):
            if count:
                update, right, rest = local.condense(fields, traces)
            step = global_system.solve(right)
            local.recover(update, right, step)
            fields += update
            traces += step
            if count:
                size, change = _largest(fields, traces), _largest(update, step)
                noise = _noise(system, size, data)
                # What a step leaves is about the square of its relative size.
                if (change <= np.maximum(1e-7 * size, noise)).all():
                    break
        else:
            if not (change <= np.maximum(1e-5 * size, 1e3 * noise)).all():
                raise AccuracyError(
                    "Round-off cannot be removed on this mesh: its corrections stay at "
                    f"{np.max(change / (size + noise + 1e-300)):.1e} of the solution. "
                    "The arch is too near a mechanism, or the test norm does not suit it."
                )
    # Basix's Legendre polynomials have unit norm; NumPy's have the value 1 at the end.
    series = fields.reshape(*traces.shape[:2], -1, 6).transpose(1, 3, 0, 2) * np.sqrt(
        2 * np.arange(degree + 1) + 1
    )
    if len(tiny := np.flatnonzero(nodes[1:] - nodes[:-1] < TINY)):
        first, last = (traces[tiny, :, end : end + 6].transpose(1, 2, 0) for end in (0, 6))
        series[:, :, tiny] = np.stack([last + first, last - first], axis=-1) @ np.eye(2, degree + 1) / 2
    indicators = np.sqrt(rest + np.einsum("eck,eck->ec", right, right))
    return Discrete(Piecewise(nodes, np.ascontiguousarray(series)), traces, indicators, noise)


def _largest(fields: Array, traces: Array) -> Array:
    """The largest coefficient or trace of each field: (cases, 6)."""
    both = np.concatenate([np.abs(fields).max(axis=0), np.abs(traces).max(axis=0)], axis=-1)
    return both.reshape(len(both), -1, 6).max(axis=1)


def _data_size(system: System, nodes: Array, load: Array, lift: Array) -> Array:
    """The largest datum of each case in balanced variables: a load's integral, a jump or a settlement."""
    delta = system.delta
    total = np.einsum("e,ecqk->ck", nodes[1:] - nodes[:-1], np.abs(load)) / load.shape[2]
    given = np.abs(lift).max(axis=0).reshape(-1, 2, 6) / system.balance
    return np.maximum((total * [delta, 1, 1 / delta, 1]).max(axis=-1), given.max(axis=(1, 2)))


def _noise(system: System, size: Array, data: Array) -> Array:
    """The round-off in each field. Forces feel that of the data; displacements feel everything."""
    balanced = size / system.balance
    level = np.empty_like(size)
    level[:, :3] = np.maximum(data, balanced.max(axis=1))[:, None]
    level[:, 3:] = np.maximum(data, balanced[:, 3:].max(axis=1))[:, None]
    return ROUND_OFF * level * system.balance


def _is_regular(local: Condensation, global_system: TraceSystem, cells: int) -> bool:
    """Whether a square system can meet an arbitrary right-hand side. A load may hide that it cannot."""
    right = np.zeros((cells, 1, 12))
    right[..., :6] = np.random.default_rng(0).uniform(1, 2, (cells, 1, 6))
    local.recover(np.zeros((cells, 1, local.fields)), right, step := global_system.solve(right))
    return bool(np.isfinite(step).all() and np.abs(right).max() < 1e-3)
