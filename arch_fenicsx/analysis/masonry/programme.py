"""The linear programme: the greatest value of one unknown, over all states within the limits.

Every joint has limits, so the programme begins with those of a few. It then adds those that its solution
breaks most, until it breaks none.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import AccuracyError
from ...numerics.piecewise import Array
from ...numerics.points import split
from ...results.positions import without_noise
from .limits import ON_MOMENT, Cuts, JointLimits
from .states import ForceStates, Resistance, Ring


class CuttingPlanes(NamedTuple):
    # The first programme has so many joints.
    first_joints: int = 33
    # A broken limit is looked for in cells, on each of which a parabola stands for it. There are so many
    # along the arch, and at least so many on each element.
    cells: int = 128
    cells_per_element: int = 2
    # No limit is broken by more than this share of the compression.
    accuracy: float = 1e-8
    max_rounds: int = 200
    # What HiGHS may leave over, in units of the loads
    feasibility: float = 1e-9
    # A load that can grow to this multiple of the others counts as unlimited.
    unlimited: float = 1e6
    # A dual value below this share of the largest is round-off.
    inactive: float = 1e-9


CUTTING = CuttingPlanes()
# The statuses of `scipy.optimize.linprog`
SOLVED = 0
INFEASIBLE = 2


class Goal(NamedTuple):
    """What the last unknown is, which is made as great as it can be. One of these is given."""

    # The factor on the sum of these states
    rising: Sequence[ForceStates] = ()
    # The margin by which the limits on M are kept, as a force
    margin: bool = False
    # This multiple, 1 or −1, of `left.fx`
    thrust: int = 0
    # Minus the force in the tie with this index
    tie: int | None = None


@dataclass(frozen=True, eq=False)
class Optimum:
    """The solution of a programme, and its dual solution.

    The work of any further load on the `strains` and the `elongations` is what it takes from the `value`,
    to first order.
    """

    programme: "Programme"
    limits: JointLimits
    # It is infinite if it is unlimited.
    value: float
    # The factor on each of the programme's columns
    factors: Array
    # The limits that are reached, and the dual value of each
    cuts: Cuts
    duals: Array
    # Each tie's, which is negative if it is slack
    elongations: Array

    @cached_property
    def strains(self) -> Array:
        """The movements (cuts, 3) that do work on N, V and M."""
        return self.duals[:, None] * self.limits.rows(self.cuts).weights

    @property
    def slides(self) -> bool:
        return not ON_MOMENT[self.cuts.failure].all()

    def forces(self, t: Array) -> Array:
        """Return N, V and M just after each t."""
        return np.tensordot(self.factors, self.programme.forces(t), 1)

    @property
    def thrust(self) -> float:
        noise = CUTTING.feasibility * self.programme.force
        return float(without_noise(self.factors @ self.programme.thrusts, noise))

    @property
    def ties(self) -> Array:
        return np.asarray(self.factors @ self.programme.ties)

    def work(self) -> Array:
        """Return the work of each of the programme's columns."""
        return self.work_of(self.programme.forces(self.cuts.t), self.programme.ties)

    def work_of(self, forces: Array, ties: Array) -> Array:
        """Return the work of some states, from their forces at the cuts and those in the ties."""
        return np.asarray(np.einsum("sfk,kf->s", forces, self.strains) + ties @ self.elongations)


class Programme:
    """A state is a sum of columns: the fixed loads, the self-stress, the passive pressure, and the goal's."""

    def __init__(
        self, ring: Ring, fixed: Sequence[ForceStates], goal: Goal, resistance: Sequence[Resistance] = ()
    ) -> None:
        self.ring = ring
        self.goal = goal
        self._fixed = fixed
        self._free = [each.states for each in resistance]
        passive_limits = [limit for each in resistance for limit in each.limits]
        redundants = 0
        if ring.self_stress:
            self._free.insert(0, ring.self_stress)
            redundants = len(ring.self_stress)
        self.passive_columns = slice(1 + redundants, -1)

        everything = [*fixed, *self._free, *goal.rising]
        self.nodes = np.unique(np.concatenate([states.forces.nodes for states in everything]))
        self.ties = self._columns(lambda states: states.ties)
        self.thrusts = self._columns(lambda states: states.reactions[:, 0, 0])

        # HiGHS works in units of this force, and each unknown has a unit that makes its column as large.
        self.force = self._size(fixed) or self._size(goal.rising) or 1.0
        goal_unit = self.force / (self._size(goal.rising) or 1.0)
        self._units = np.array([*[self.force] * redundants, *passive_limits, goal_unit])
        least = 0.0 if goal.rising else -np.inf
        greatest = 1.0 if goal.margin else CUTTING.unlimited
        self._bounds = [*[(-np.inf, np.inf)] * redundants, *[(0, 1)] * len(passive_limits), (least, greatest)]

    def _size(self, terms: Sequence[ForceStates]) -> float:
        length = self.ring.structure.axis.length
        return float(sum(np.abs(states.as_vectors(length)).max() for states in terms))

    def _columns(self, read: Callable[[ForceStates], Array]) -> Array:
        """Return something of each column, from a function that reads it of some states."""
        fixed = np.sum([read(states) for states in self._fixed], axis=0)
        rising = sum((read(states) for states in self.goal.rising), np.zeros_like(fixed))
        return np.concatenate([fixed, *map(read, self._free), rising])

    def forces(self, t: Array) -> Array:
        """Return the columns' N, V and M just after each t: (columns, 3, *t.shape)."""
        return self._columns(lambda states: states.forces(t))

    @cached_property
    def _cells(self) -> Array:
        """The start, the middle and the end of each cell: (cells, 3). No force jumps within one."""
        counts = np.ceil(np.diff(self.nodes) * CUTTING.cells).astype(int)
        edges = split(self.nodes, np.maximum(counts, CUTTING.cells_per_element))
        return np.column_stack([edges[:-1], (edges[:-1] + edges[1:]) / 2, np.nextafter(edges[1:], 0)])

    @cached_property
    def _forces_in_cells(self) -> Array:
        return self.forces(self._cells)

    def solve(
        self, multiple: float = 1.0, near: Optimum | None = None, accuracy: float = CUTTING.accuracy
    ) -> Optimum | None:
        """Return the optimum in a ring of a multiple of its depth, or None if no state is within the limits.

        The solution of a programme that is `near` saves some rounds.
        """
        limits = JointLimits(self.ring.structure.section, self.ring.masonry, multiple)
        cuts = _first_cuts(limits, near)
        for _ in range(CUTTING.max_rounds):
            optimum = self._within(limits, cuts)
            if optimum is None:
                return None
            broken = self._most_broken(optimum, accuracy)
            if not len(broken.t):
                return optimum
            cuts = Cuts.joined(cuts, broken)
        raise AccuracyError(f"masonry: the line of thrust did not settle in {CUTTING.max_rounds} rounds.")

    def _within(self, limits: JointLimits, cuts: Cuts) -> Optimum | None:
        """Solve the programme that has only these cuts."""
        from scipy.optimize import linprog  # slow to import, and only masonry needs it

        rows = limits.rows(cuts)
        of_joints = np.einsum("sfk,kf->ks", self.forces(cuts.t), rows.weights)
        of_joints[:, -1] += self.goal.margin * np.abs(ON_MOMENT[cuts.failure])
        of_ties, tie_bounds, signs = self._tie_rows
        matrix = np.vstack([of_joints, of_ties, self._force_row])
        bounds = np.concatenate([rows.bound, tie_bounds, [0.0]])
        result = linprog(
            -np.eye(len(self._units))[-1],
            matrix[:, 1:] * self._units / self.force,
            (bounds - matrix[:, 0]) / self.force,
            bounds=self._bounds,
            method="highs-ds",
            options={"presolve": False, "primal_feasibility_tolerance": CUTTING.feasibility},
        )
        if result.status == INFEASIBLE:
            return None
        if result.status != SOLVED:
            raise AccuracyError(f"masonry: the linear programme could not be solved. {result.message}")

        factors = np.append(1.0, result.x * self._units)
        is_unlimited = result.x[-1] >= CUTTING.unlimited
        duals = -result.ineqlin.marginals * self._units[-1] / self.force
        duals[duals <= CUTTING.inactive * duals.max()] = 0
        at_joints = duals[: len(cuts.t)]
        return Optimum(
            programme=self,
            limits=limits,
            value=np.inf if is_unlimited else float(factors[-1]),
            factors=factors,
            cuts=cuts.only(at_joints > 0),
            duals=at_joints[at_joints > 0],
            elongations=duals[len(cuts.t) : -1] @ signs,
        )

    @cached_property
    def _tie_rows(self) -> tuple[Array, Array, Array]:
        """The rows and bounds by which ties take no compression and yield, and their signs on the ties."""
        capacities = self.ring.tie_capacities
        each = np.eye(len(self.ring.structure.ties))
        signs = np.vstack([-each, each[list(capacities)]])
        return signs @ self.ties.T, np.append(np.zeros(len(each)), list(capacities.values())), signs

    @cached_property
    def _force_row(self) -> Array:
        """The row that holds the last unknown to the thrust or a tie's force. Other goals leave it empty."""
        if self.goal.tie is not None:
            return np.append(self.ties[:-1, self.goal.tie], 1.0)
        row = -self.goal.thrust * self.thrusts
        row[-1] = abs(self.goal.thrust)
        return row

    def _most_broken(self, optimum: Optimum, accuracy: float) -> Cuts:
        """Return a cut at each peak of the excess over a limit."""
        cells = self._cells
        forces = np.tensordot(optimum.factors, self._forces_in_cells, 1)
        failures = optimum.limits.failures
        in_cells = Cuts(cells, failures[:, None, None], -forces[0])
        shares, heights = _tops(self._excess(optimum, in_cells, forces[:, None]))

        allowed = accuracy * max(self.force, np.abs(forces[0]).max())
        padded = np.pad(heights, [(0, 0), (1, 1)], constant_values=-np.inf)
        is_peak = (heights >= padded[:, :-2]) & (heights > padded[:, 2:])
        # A parabola is not exact, so even a peak that seems to be just within its limit is looked at.
        failure, cell = np.nonzero(is_peak)
        start, _, end = cells[cell].T
        t = np.clip(start + shares[failure, cell] * (end - start), start, end)
        at_peaks = optimum.forces(t)
        peaks = Cuts(t, failures[failure], -at_peaks[0])
        return peaks.only(self._excess(optimum, peaks, at_peaks) > allowed)

    def _excess(self, optimum: Optimum, cuts: Cuts, forces: Array) -> Array:
        margin = self.goal.margin * optimum.factors[-1] * np.abs(ON_MOMENT[cuts.failure])
        return np.asarray(optimum.limits.rows(cuts).excess(forces) + margin)


def _first_cuts(limits: JointLimits, near: Optimum | None) -> Cuts:
    t = np.linspace(0, 1, CUTTING.first_joints).repeat(len(limits.failures))
    failure = np.tile(limits.failures, CUTTING.first_joints)
    if near is None or not len(near.cuts.t):
        return Cuts(t, failure, np.zeros(len(t)))
    return Cuts.joined(Cuts(t, failure, -near.forces(t)[0]), near.cuts)


def _tops(values: Array) -> tuple[Array, Array]:
    """Return where in [0, 1], and how high, the parabola through three even values (..., 3) is highest."""
    start, middle, end = np.moveaxis(values, -1, 0)
    bend = 2 * middle - start - end
    offset = np.divide(end - start, 2 * bend, out=np.where(end > start, 1.0, -1.0), where=bend > 0).clip(
        -1, 1
    )
    return (offset + 1) / 2, middle + offset * (end - start) / 2 - offset**2 * bend / 2
