"""Pose a `Problem` as a frame of one member."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from ..dpg.compiling.element_forms import ElementForms
from ..dpg.frame import Frame, Member
from ..dpg.loading import Jumps, Loading
from ..dpg.mechanisms import SINGULAR, FreeFrameError, check_held, has_undetermined_forces
from ..dpg.reading.laws import Law
from ..dpg.reading.pointwise import Values
from ..dpg.sampling import DEGREE, survey
from ..dpg.traces.conditions import Conditions, Joint
from ..dpg.traces.wiring import Port
from ..dpg.uniqueness import weakest_solution
from ..errors import InputError, MechanismError
from ..fields import COEFFICIENTS, COUNT, DEFAULTS, FORCES, LOADS, shallowness
from ..forms.in_plane import IN_PLANE
from ..numerics.piecewise import Array, gauss, spread
from ..numerics.points import distinct
from .joints import at_rest
from .mechanisms import rigid_motion, sensitivity
from .methods import DPG, forms_for
from .problem import PointLoad, Problem, data_of, laws_of, renew_laws
from .scale import PAPER_SCALE, Scale

Functions = dict[str, Callable[[Array], Array]]


@dataclass(frozen=True, eq=False)
class Framed(ABC):
    """A `Problem` or a `System` as the core takes it: one member on (0, 1)."""

    frame: Frame
    loading: Loading
    amplification: float
    # The coefficients and loads that are functions, and so may be rough
    functions: Functions
    scale: Scale

    @property
    def is_linear(self) -> bool:
        return self.frame.conditions.is_affine

    @abstractmethod
    def forms(self, method: DPG, degree: int) -> ElementForms: ...

    @abstractmethod
    def check_affine(self, what: str) -> None:
        """Refuse anything nonlinear. `what` names the study that cannot take it."""


@dataclass(frozen=True, eq=False)
class Posed(Framed):
    problem: Problem

    def forms(self, method: DPG, degree: int) -> ElementForms:
        return forms_for(method, degree)

    def check_affine(self, what: str) -> None:
        if not self.frame.conditions.is_affine:
            raise InputError(
                f"{what} needs linear supports and joints, and one of these is nonlinear. "
                "solve and load_path take it, with DPG()."
            )


def pose(problem: Problem) -> Posed:
    """Refuses a problem that has no unique solution."""
    renew_laws(problem)
    numbers, functions = data_of(problem, COEFFICIENTS)
    arch, angle = _member(problem, DEFAULTS | numbers, functions)
    joints = _joints(problem, arch)
    frame = Frame(IN_PLANE, [arch], joints, _conditions(joints))
    amplification = _check_held(problem, frame, angle)
    load_numbers, load_functions = data_of(problem, LOADS)
    jumps = _jumps(problem.point_loads) if problem.point_loads else None
    loading = Loading.single(frame, {arch.name: partial(values_at, load_numbers, load_functions)}, jumps)
    return Posed(frame, loading, amplification, functions | load_functions, PAPER_SCALE, problem)


def values_at(numbers: Values, functions: Functions, x: Array) -> Values:
    return {**numbers, **{name: function(x) for name, function in functions.items()}}


def condition_matrices(problem: Problem) -> tuple[Array, dict[float, Array]]:
    """The supports as C·(left traces, right traces, 1) = 0, and the same for the joint at each x."""
    supports, joints = laws_of(problem)
    if len(supports) == 1:
        matrix = at_rest(supports[0], None)
    else:
        matrix = np.zeros((2, COUNT // 2, 2 * COUNT + 1))
        for end, law in enumerate(supports):
            matrix[end][:, [*range(end * COUNT, (end + 1) * COUNT), -1]] = at_rest(law, end)
    return matrix.reshape(COUNT, -1), {x: at_rest(law, x) for x, law in joints.items()}


def _member(problem: Problem, numbers: dict[str, float], functions: Functions) -> tuple[Member, float]:
    """The arch, and the angle between its ends' tangents."""
    if not functions:
        delta = shallowness(numbers["epsilon"], numbers["lam"])
        return Member("arch", numbers | {"delta": delta}, breakpoints=problem.breakpoints), numbers["lam"]
    nodes = survey(functions, distinct(np.array(problem.breakpoints)))
    points, to_series = gauss(DEGREE + 1)
    values, weights = (
        values_at(numbers, functions, spread(nodes, points)),
        np.diff(nodes)[:, None] * to_series[:, 0],
    )
    delta = shallowness(
        math.sqrt((weights * values["epsilon"] ** 2).sum()), (weights * abs(values["lam"])).sum()
    )
    coefficients = partial(values_at, numbers | {"delta": delta}, functions)
    return Member("arch", coefficients, breakpoints=problem.breakpoints, surveyed=nodes), (
        weights * values["lam"]
    ).sum()


def _joints(problem: Problem, arch: Member) -> tuple[Joint, ...]:
    supports, joints = laws_of(problem)
    return (
        *_supports(arch.start, arch.end, *supports),
        *(Joint(f"x = {x:g}", arch.cut(x), law) for x, law in joints.items()),
    )


@lru_cache(maxsize=2)
def _supports(start: Port, end: Port, *laws: Law) -> tuple[Joint, ...]:
    """Return the same joints for the same laws, so that their conditions are read once."""
    ports = [(start, end)] if len(laws) == 1 else [(start,), (end,)]
    return tuple(Joint("a support", ends, law) for ends, law in zip(ports, laws, strict=True))


@lru_cache(maxsize=2)
def _conditions(joints: tuple[Joint, ...]) -> Conditions:
    return Conditions(IN_PLANE.fields, joints)


def _jumps(loads: Sequence[PointLoad]) -> Jumps:
    x, size = np.array([load.x for load in loads]), np.zeros((len(loads), COUNT))
    size[:, FORCES] = [[-load.f_u, -load.f_w, -load.moment] for load in loads]
    return Jumps(x, np.zeros(len(loads), int), size, x == 1)


def _check_held(problem: Problem, frame: Frame, angle: float) -> float:
    """How much the supports and joints amplify round-off."""
    try:
        amplification = check_held(frame)
    except FreeFrameError as error:
        opened = " and ".join(frame.joints[joint].name for joint in error.freedom.joints)
        motion = (
            f"move at the joint at {opened}"
            if opened
            else rigid_motion(error.freedom.starts[:, 0], angle / 2)
        )
        holders = "supports and joints" if problem.joints else "supports"
        advice = (
            ""
            if frame.conditions.is_affine
            else " A nonlinear one must hold it from the start, before any gap shuts."
        )
        raise MechanismError(
            f"The arch is a mechanism: its {holders} leave it free to {motion}.{advice}", motion=motion
        ) from None
    if has_undetermined_forces(frame):
        raise InputError(
            "With epsilon = 0 and lam = 0 the axial force is undetermined: the beam cannot stretch, "
            "and both supports hold it axially. Give epsilon > 0 or release one end."
        )
    # The paper's supports store no energy, so they cannot cancel the arch's stiffness.
    if problem.extra or not has_plain_supports(problem):
        amplification = max(amplification, _amplification_with_springs(problem, frame))
        if amplification > 1 / SINGULAR:
            raise MechanismError(
                "The arch is a mechanism: its supports leave it free to deform without any load. "
                "Check the signs of their springs: they are opposite at the two ends."
            )
    return amplification


def _amplification_with_springs(problem: Problem, frame: Frame) -> float:
    if frame.equations.layers:  # shooting would march at the layer's rate
        return weakest_solution(frame).amplification
    supports, joints = condition_matrices(problem)
    matrices = {x: matrix[:, :-1] for x, matrix in joints.items()}
    return sensitivity(frame.equations, supports[:, :-1], matrices)


def has_plain_supports(problem: Problem) -> bool:
    """Whether it has only the paper's."""
    return isinstance(problem.supports, str) and set(problem.supports) <= set("cpsdrf") and not problem.joints
