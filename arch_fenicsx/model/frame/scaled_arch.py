"""A structure as the solver takes it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ...dpg.frame import Frame
from ...dpg.loading import Loading
from ...dpg.mechanisms import FreeFrameError, check_held, has_undetermined_forces
from ...errors import AccuracyError, InputError, MechanismError, listed
from ...forms.in_plane import IN_PLANE
from ...paper.mechanisms import rigid_motion
from ...studies.static import Converged, Statics
from ..loads import LoadCase
from ..structure import Structure
from .joints import Joints
from .loading import loading_of
from .scaling import Scaling


class ScaledArch:
    """This holds a structure's frame and its statics. It refuses one that has no unique solution."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.scaling = Scaling(structure)
        self.tolerance = structure.model.analysis.tolerance
        # The beds that only push
        self.one_sided = [bed for bed in structure.beds if bed.side and bed.normal]
        self.joints = Joints(self.scaling)
        # Whether what holds the arch depends on the load, so that cases do not add up
        self.has_contact = bool(self.one_sided or self.joints.tension_only.any())
        self.frame = Frame(IN_PLANE, [self.scaling.member(part) for part in structure.parts], self.joints.all)
        amplification = self.check_held(self.frame)
        self._check_forces_are_determined()
        self.statics = Statics(self.frame, amplification=amplification)

    def _check_forces_are_determined(self) -> None:
        structure = self.structure
        if structure.model.analysis.theory != "bending-only" or not has_undetermined_forces(self.frame):
            return
        if structure.deck or structure.inner_supports:
            raise InputError(
                'analysis.theory: "bending-only" leaves an axial force undetermined: a straight member '
                'cannot stretch, and is held axially at two points. Use "euler-bernoulli".'
            )
        raise InputError(
            'analysis.theory: "bending-only" leaves the axial force undetermined: this straight beam '
            'cannot stretch, and both supports hold it axially. Use "euler-bernoulli", or free one end.'
        )

    def check_held(self, frame: Frame) -> float:
        """Refuse a frame that is a mechanism, and else return by how much it amplifies round-off.

        The frame is this structure's own, or one with less ground or fewer ties.
        """
        try:
            return check_held(frame)
        except FreeFrameError as error:
            motion = self._free_motion(frame, error)
        raise MechanismError(
            f"The {self.structure.noun} is a mechanism: its {self._holders()} leave it free to {motion}.",
            motion=motion,
        )

    def _holders(self) -> str:
        """List the kinds of thing that hold the structure, in words."""
        structure = self.structure
        kinds = {
            "hinges": structure.hinges,
            "ties": structure.ties,
            "hangers": structure.hangers,
            "columns": structure.columns,
            "bedding": structure.beds,
        }
        *others, last = ["supports", *(name for name, present in kinds.items() if present)]
        if others:
            return f"{', '.join(others)} and {last}"
        return last

    def _free_motion(self, frame: Frame, error: FreeFrameError) -> str:
        """Say how the frame can move, in words that follow "free to"."""
        structure = self.structure
        freedom = error.freedom
        places = " and ".join(frame.joints[joint].name for joint in freedom.joints)
        if structure.deck:
            movers = listed([structure.parts[member].name for member in freedom.members], quoted=False)
            motion = f"move. What moves is: {movers}"
            if places:
                motion += f". It folds at {places}"
            return motion
        if freedom.joints:
            return (
                "fold at a hinge (there are too many hinges for these supports, or three lie in a line). "
                f"It folds at {places}"
            )
        left_slope, _ = structure.axis.slopes
        return rigid_motion(freedom.starts[:, 0], left_slope, structure.axis.length)

    def loading(self, cases: Sequence[LoadCase]) -> Loading:
        return loading_of(self.scaling, cases, self.joints.offsets(self.frame.wiring, cases))

    def solve(self, cases: Sequence[LoadCase]) -> Converged:
        """Return the linear solution, with all bedding in contact and every tie taut."""
        with naming_the_tolerance():
            return self.statics.converge(self.loading(cases), self.tolerance)


@contextmanager
def naming_the_tolerance() -> Iterator[None]:
    try:
        yield
    except AccuracyError as error:
        error.key = "analysis.tolerance"
        raise
