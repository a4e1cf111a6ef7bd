"""Joints, and the conditions that their laws set on the traces. A support is a joint with one port."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from ...errors import InputError, listed
from ...numerics.piecewise import Array
from ..reading.functions import by_symbol, kind_of
from ..reading.laws import Law, read_law
from ..reading.pointwise import UnreadableError, Values
from .wiring import Ports


@dataclass(frozen=True, eq=False)
class Joint:
    """`law(*traces at each port, **data)` gives expressions that vanish, half as many as there are traces."""

    name: str
    ports: Ports
    law: Callable[..., Any] | Law
    # Numbers, or named tuples of them
    data: Mapping[str, Any] = field(default_factory=dict)
    # What is added to some of the data for each unit of a load factor, or of an eigenvalue
    rising: Mapping[str, Any] = field(default_factory=dict)


class _Run:
    """Joints in a row with the same law, which are evaluated together."""

    def __init__(self, fields: Any, joints: list[Joint]) -> None:
        first, self.count = joints[0], len(joints)
        self.names = [joint.name for joint in joints]
        kinds = tuple((name, kind_of(value)) for name, value in first.data.items())
        try:
            law = first.law
            self.law = law if isinstance(law, Law) else read_law(law, fields, len(first.ports), kinds)
        except UnreadableError as error:
            raise InputError(f"The law of {first.name} {error}.") from None
        rows, traces = self.law.shape
        if 2 * rows != traces:
            raise InputError(f"The law of {first.name} must return {traces // 2} expressions, not {rows}.")
        # The coordinate is the distance along the member, unless the data give another.
        self._fixed = {"x": np.array([joint.ports[0].s for joint in joints])}
        self._fixed |= _stacked([joint.data for joint in joints])
        self._rising = _stacked([joint.rising for joint in joints])
        self.at_rest = np.zeros((self.count, traces))
        self.first_branches = self.law.branches_at_rest(self._fixed, self.count)

    def data(self, factor: float) -> Values:
        return self._fixed | {name: self._fixed[name] + factor * rate for name, rate in self._rising.items()}

    @cached_property
    def constants(self) -> Array:
        return self.law.values(self._fixed, self.at_rest, self.first_branches)


class Conditions:
    """All arrays are flat: the traces port by port, and the rows, entries and switches joint by joint."""

    def __init__(self, fields: Any, joints: Sequence[Joint]) -> None:
        runs = groupby(joints, lambda joint: (joint.law, len(joint.ports), *joint.data, None, *joint.rising))
        self._runs = [_Run(fields, list(run)) for _, run in runs]
        self.is_affine = all(run.law.is_affine for run in self._runs)
        self.first_branches = _flat([run.first_branches for run in self._runs]).astype(bool)

    @cached_property
    def entries_at_rest(self) -> Array:
        return _read_only(self.entries())

    @cached_property
    def constants_at_rest(self) -> Array:
        return _read_only(self.constants())

    def check_affine(self) -> None:
        """Refuse nonlinear laws, which a linear study would take for their tangents at rest."""
        if self.is_affine:
            return
        names = [name for run in self._runs if not run.law.is_affine for name in run.names]
        raise InputError(
            f"The law of {listed(names)} is nonlinear, and this study is linear. For the arch, give that law "
            "to a Problem, and use solve or load_path. For another theory, use a linear law: write its "
            "tangent at the last solution's traces, and solve again until those settle."
        )

    def constants(self, factor: float = 0.0) -> Array:
        """The constant terms of the affine laws. They belong to a load case, as its offsets."""
        return _flat(
            [
                run.law.values(run.data(factor), *state) * run.law.is_affine
                for run, *state in self._each(None, None)
            ]
        )

    def entries(
        self, factor: float = 0.0, traces: Array | None = None, branches: Array | None = None
    ) -> Array:
        """The derivatives with respect to the traces: by default, at rest."""
        parts = self._each(traces, branches)
        return _flat([run.law.linearised(run.data(factor), *state)[..., :-1] for run, *state in parts])

    def misfit(self, factor: float, traces: Array, branches: Array) -> Array:
        """What the nonlinear laws leave over.

        What one leaves at rest rises with the factor, as a load does.
        """
        return _flat(
            [
                np.zeros((run.count, run.law.shape[0]))
                if run.law.is_affine
                else run.law.values(run.data(factor), *state) - (1 - factor) * run.constants
                for run, *state in self._each(traces, branches)
            ]
        )

    def switches(
        self, factor: float, traces: Array, branches: Array, change: Array
    ) -> tuple[Array, Array, Array]:
        """Their values, what a `change` of the traces does to them, and what it could do with the worst
        signs."""
        values, slopes, bounds = [], [], []
        for (run, *state), (_, step, _) in zip(
            self._each(traces, branches), self._each(change, None), strict=True
        ):
            if run.law.switch_count:
                table = run.law.switches(run.data(factor), *state)
                values.append(table[..., -1])
                slopes.append(table[..., :-1] @ step[..., None])
                bounds.append(np.abs(table[..., :-1]) @ np.abs(step[..., None]))
        return _flat(values), _flat(slopes), _flat(bounds)

    def _each(self, traces: Array | None, branches: Array | None) -> Iterator[tuple[_Run, Array, Array]]:
        """Each run with its own traces and branches."""
        trace = switch = 0
        for run in self._runs:
            own_traces, own_branches = run.at_rest, run.first_branches
            if traces is not None:
                own_traces = traces[trace : trace + own_traces.size].reshape(own_traces.shape)
            if branches is not None:
                own_branches = branches[switch : switch + own_branches.size].reshape(own_branches.shape)
            trace, switch = trace + own_traces.size, switch + own_branches.size
            yield run, own_traces, own_branches


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _stacked(data: list[Mapping[str, Any]]) -> dict[str, Any]:
    """The values of several joints as arrays, by the names of their symbols."""
    if len(data) == 1:
        return by_symbol(data[0])
    stacked = {}
    for name, first in data[0].items():
        columns, kind = np.array([each[name] for each in data], float).T, kind_of(first)
        stacked[name] = kind(*columns) if kind else columns
    return by_symbol(stacked)


def _flat(parts: list[Array]) -> Array:
    return np.concatenate([part.ravel() for part in parts]) if parts else np.empty(0)
