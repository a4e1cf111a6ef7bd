"""A structure as the solver takes it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ..errors import AccuracyError, InputError
from ..model.loads import LoadCase
from ..model.structure import Structure
from ..scaled.conditions import Condition
from ..scaled.equations import Equations
from ..scaled.mechanisms import Wording, check_held, has_undetermined_forces
from ..scaled.points import distinct
from ..scaled.system import Loading, System
from ..solver.statics import Converged, Statics
from .joints import Joints
from .loading import loading_of
from .scaling import Scaling


class ScaledArch:
    """Refuses a structure that has no unique solution."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.scaling = structure, Scaling(structure)
        self.tolerance = structure.model.analysis.tolerance
        # The beds that only push
        self.one_sided = [bed for bed in structure.beds if bed.side and bed.normal]
        self.joints = Joints(self.scaling)
        # Whether what holds the arch depends on the load, so that cases do not add up
        self.has_contact = bool(self.one_sided or self.joints.tension_only.any())
        points = np.array([port.x for condition in self.joints.conditions for port in condition.ports])
        equations = self.scaling.equations(points)
        breakpoints = distinct(np.concatenate([self.scaling.kinks, points]))
        self.system = System(
            equations,
            self.joints.conditions,
            breakpoints,
            self.check_held(equations, self.joints.conditions),
            self.scaling.stages,
        )
        if structure.model.analysis.theory == "bending-only" and has_undetermined_forces(
            equations, self.joints.conditions
        ):
            raise InputError(
                'analysis.theory: "bending-only" leaves the axial force undetermined: this straight beam '
                'cannot stretch, and both supports hold it axially. Use "euler-bernoulli", or free one end.'
            )
        self.statics = Statics(self.system)

    def check_held(self, equations: Equations, conditions: Sequence[Condition]) -> float:
        structure, axis = self.structure, self.structure.axis
        parts = {"hinges": structure.hinges, "ties": structure.ties, "bedding": structure.beds}
        *first, last = ["supports", *(name for name, present in parts.items() if present)]
        holders = f"{', '.join(first)} and {last}" if first else last
        places = [f"x = {x:.4g}" for x in axis.at(np.array(structure.hinges)).x] if structure.hinges else []
        return check_held(equations, conditions, Wording(axis.slopes[0], axis.length, holders, places))

    def loading(self, cases: Sequence[LoadCase]) -> Loading:
        return loading_of(self.scaling, self.joints, cases)

    def solve(self, cases: Sequence[LoadCase]) -> Converged:
        """The linear solution, with all bedding in contact and every tie taut."""
        with naming_the_tolerance():
            return self.statics.converge(self.loading(cases), self.tolerance)


@contextmanager
def naming_the_tolerance() -> Iterator[None]:
    try:
        yield
    except AccuracyError as error:
        raise AccuracyError(
            "analysis.tolerance: " + str(error).removeprefix("analysis.tolerance: ")
        ) from None
