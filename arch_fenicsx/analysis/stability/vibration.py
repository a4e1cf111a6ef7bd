"""The lowest natural frequencies under a preload, in either plane."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.traces.conditions import Joint
from ...errors import StabilityError
from ...model.frame.scaled_arch import naming_the_tolerance
from ...numerics.piecewise import Array
from ...results.messages import Message
from ...results.modes import Mode
from ...results.quantities import Plane
from ...studies import vibration as study
from ...studies.eigen.spectrum import Request
from ...studies.loaded import LoadedFrame
from ...studies.nonlinear.state import State
from ..messages.planes import WORDING
from ..messages.stability import at_most_one
from ..messages.vibration import few_frequencies, of_the_mass
from .check import TOLERANCE
from .mass import Mass
from .preload import SolvedPreload
from .shapes import in_a_fixed_basis


class NearOne(NamedTuple):
    """Distances of a first buckling factor from 1."""

    # Within this, it is found again to the model's tolerance.
    close_call: float = 1e-2
    # Within this, it is 1.
    at_buckling: float = 1e-10

    def is_close(self, factor: float | None) -> bool:
        return factor is not None and abs(factor - 1) < self.close_call

    def buckles(self, factor: float) -> bool:
        return factor < 1 + self.at_buckling


NEAR_ONE = NearOne()
# Point masses that meet a stiffness of more than this many EI / L³ count as held.
HELD = 1e13


class VibrationProblem(NamedTuple):
    """A preloaded frame with its masses, scaled so that an eigenvalue is ω² in the model's unit of time."""

    frame: LoadedFrame
    inertia: Callable[[Array], Any]
    point_masses: Sequence[Joint]
    # The nodes of the spread mass, on the members that move in this plane
    mass_nodes: Array
    # No greater eigenvalue is looked for.
    limit: float
    is_symmetric: bool
    # The preload's relative round-off, which the first frequency magnifies near buckling
    round_off: float = 0.0


class Mechanics(Protocol):
    """All that `vibrate` needs to know of a plane."""

    @property
    def plane(self) -> Plane: ...

    def factor_below(self, limit: float, preload: SolvedPreload, tolerance: float) -> float | None:
        """Return the first buckling factor. One above the limit may be left out."""

    def vibration_problem(self, preload: SolvedPreload, mass: Mass) -> VibrationProblem:
        """Return the eigenproblem, or refuse it if nothing has any mass."""

    def modes(self, values: Array, solutions: Discrete) -> list[Mode]:
        """Return the modes in the model's axes and units, each with its value."""


class Vibration(NamedTuple):
    modes: list[Mode]
    messages: list[Message]
    error: float


def vibrate(
    mechanics: Mechanics, preload: SolvedPreload, count: int, state: State | None = None
) -> Vibration:
    """Return so many modes under the preload's forces, or about a deformed `state` of its case."""
    arch = preload.arch
    margin = math.inf
    if preload.parts and state is None:
        margin = _margin(mechanics, preload)
    mass = Mass(arch, preload.loaded.smooth_nodes)
    problem = mechanics.vibration_problem(preload, mass)
    kinks = np.setdiff1d(problem.mass_nodes, problem.frame.smooth_nodes)
    frame = replace(problem.frame, breakpoints=np.append(problem.frame.breakpoints, kinks))
    request = Request(
        f"{WORDING[mechanics.plane].adjective}frequency",
        count,
        arch.tolerance,
        symmetric=problem.is_symmetric,
        limit=problem.limit,
        repeats=arch.structure.axis.closed,
    )
    with naming_the_tolerance():
        spectrum = study.vibrate(frame, problem.inertia, request, problem.point_masses, state)

    frequencies = np.sqrt(spectrum.values) / math.tau
    solutions = in_a_fixed_basis(spectrum, arch.tolerance)
    modes = mechanics.modes(frequencies, solutions) if solutions else []
    messages = list(of_the_mass(arch.structure, mass))
    if len(frequencies) < count:
        messages.append(few_frequencies(mechanics.plane, len(frequencies), count, spectrum.complex_next))
    return Vibration(modes, messages, max(spectrum.error, problem.round_off / margin))


def _margin(mechanics: Mechanics, preload: SolvedPreload) -> float:
    """Return the share by which the preload could grow before it buckles the arch, if that is small."""
    limit = 1 + NEAR_ONE.close_call
    factor = mechanics.factor_below(limit, preload, TOLERANCE)
    if NEAR_ONE.is_close(factor):
        factor = mechanics.factor_below(limit, preload, preload.arch.tolerance)
    if factor is None:
        return math.inf
    if NEAR_ONE.buckles(factor):
        raise StabilityError(
            f"analysis.mass: the arch {WORDING[mechanics.plane].buckles} under "
            f"'{preload.arch.structure.mass_case}' at the factor {at_most_one(factor)}, "
            "so it has no frequencies under that load."
        )
    return factor - 1
