"""Each case out of the plane: its buckling, and its response to first or to second order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...dpg.reading.functions import evaluate
from ...equals import first_greatest
from ...errors import AccuracyError, StabilityError, listed
from ...forms.lateral.equations import LateralFields
from ...forms.lateral.stability import in_section
from ...model.elements import ARCH
from ...model.frame.loading import case_of
from ...model.frame.scaled_arch import ScaledArch, naming_the_tolerance
from ...model.lateral.frame import LateralFrame
from ...model.parts import Part
from ...model.schema import Lateral
from ...piecewise import Array, Piecewise, gauss, spread
from ...points import merged
from ...results.quantities import LATERAL, LATERAL_QUANTITIES, TORSION
from ...results.stability import SAFE, StabilityCheck, digits_below
from ...studies.loaded import SAME_NODE, LoadedFrame, times
from ...studies.static import Converged
from ..deformed.imperfection import perfect_arch_warning
from ..destabilising.planes import OutOfPlane
from ..response import Response
from ..stability import check
from ..stability.mass import Mass
from ..stability.preload import Carried
from ..stability.vibration import AT_BUCKLING, CLOSE_CALL, Vibration
from .modes import LateralModes, buckle, vibrate
from .preload import loaded
from .torsion import torsion_of, twisted_members

# The field of each quantity, and the field whose unit and round-off each part of torsion has
COLUMNS = [LateralFields._fields.index(name) for name in ("Q", "T", "M", "v", "phi")]
TORSION_COLUMNS = [LateralFields._fields.index(name) for name in ("B", "T", "T")]
MOMENT = LATERAL_QUANTITIES.index("Mn")
# The round-off in a mode's forces, against their largest
MODE_NOISE = 1e-11


@dataclass(frozen=True, eq=False)
class LateralCase:
    """The `responses` are by the size of the imperfection, with its sign. Their `ties` are the braces'."""

    modes: LateralModes | None
    responses: dict[float, Response]

    @property
    def factor(self) -> float | None:
        return self.modes.least if self.modes else None

    def governing(self, tolerance: float) -> float:
        """The imperfection with the larger |Mn|."""
        peaks = {
            size: np.abs(each.curves[0, MOMENT].extremes()[0]).max() for size, each in self.responses.items()
        }
        return first_greatest(peaks, tolerance) if len(peaks) > 1 else next(iter(peaks))


class LateralAnalysis:
    def __init__(self, arch: ScaledArch) -> None:
        self._arch, self.structure, self._tolerance = arch, arch.structure, arch.tolerance
        self.lateral, self.asked = LateralFrame(arch.scaling), arch.structure.model.lateral or Lateral()
        self.second_order = arch.structure.model.analysis.order == 2
        self.plane = OutOfPlane(self.lateral, arch.structure.track.face)
        self._unchecked: dict[str, str] = {}
        # The cases without an imperfection, and those whose imperfection is not in the arch
        self._perfect: list[str] = []
        self._elsewhere: list[str] = []
        # The members with a strength that carry a torque
        self._twisted: set[Part] = set()

    @cached_property
    def linear(self) -> Response:
        """That of each load case, to first order."""
        cases = list(self.structure.cases.values())
        if not any(case.is_lateral for case in cases):
            return self._at_rest(len(cases))
        with naming_the_tolerance():
            return self._response(self.lateral.statics.converge(self.lateral.loading(cases), self._tolerance))

    def case(self, name: str, factors: Mapping[str, float], preload: Carried) -> LateralCase:
        """With these factors on the load cases. The preload may have traffic besides."""
        frame, structure = loaded(self.lateral, preload), self.structure
        modes = self._buckling(name, frame)
        if not self.second_order:
            return LateralCase(
                modes,
                {0.0: self.linear.combine(np.array([[factors.get(case, 0.0) for case in structure.cases]]))},
            )
        if modes and modes.least is not None and modes.least < 1 + AT_BUCKLING:
            raise StabilityError(
                f"The arch cannot carry '{name}': it buckles out of its plane at the factor "
                f"{_below_1(modes.least)}."
            )
        loads, response = (
            case_of(structure, factors),
            self._at_rest(1),
        )
        if loads.is_lateral:
            with naming_the_tolerance():
                converged = frame.converge(
                    self.lateral.statics, self.lateral.loading([loads]), self._tolerance
                )
            response = self._response(converged, frame)
        if not (size := self.asked.imperfection):
            return LateralCase(modes, {0.0: response})
        if modes is None or modes.modes is None:
            self._perfect.append(name)
            return LateralCase(modes, {0.0: response})
        is_only_a_part = structure.combinations and name in structure.cases
        if structure.columns and not is_only_a_part and modes.listed()[0].member != ARCH:
            self._elsewhere.append(name)
        both = _stacked(response, self._of_bow(modes, frame))
        return LateralCase(
            modes, {sign * size: both.combine(np.array([[1, sign * size]])) for sign in (1.0, -1.0)}
        )

    def _buckling(self, name: str, frame: LoadedFrame) -> LateralModes | None:
        """The factors that are asked for, or else what the check or the second order needs to know."""
        if count := self.asked.buckling or int(bool(self.asked.imperfection)):
            return buckle(self.lateral, frame, count, self._tolerance)
        if self.second_order:
            return self._near_1(frame)
        try:
            return (
                buckle(self.lateral, frame, 1, check.TOLERANCE, SAFE)
                if self.structure.checks_laterally
                else None
            )
        except AccuracyError as error:
            self._unchecked[name] = error.args[0]
            return None

    def _near_1(self, frame: LoadedFrame) -> LateralModes:
        modes = buckle(self.lateral, frame, 1, check.TOLERANCE, SAFE)
        is_close = modes.least is not None and abs(modes.least - 1) < CLOSE_CALL
        return buckle(self.lateral, frame, 1, self._tolerance, SAFE) if is_close else modes

    def verdict(self, factors: Mapping[str, float | None]) -> StabilityCheck:
        """To second order, a low factor counts only if the arch is taken to be perfect."""
        is_checked = not self.asked.imperfection if self.second_order else self.structure.checks_laterally
        if not is_checked:
            return StabilityCheck()
        unchecked = {name: f"Out of the plane: {why}" for name, why in self._unchecked.items()}
        return StabilityCheck.of(LATERAL, factors) | StabilityCheck(unchecked=unchecked)

    def warnings(self) -> list[str]:
        names = list(dict.fromkeys(self._elsewhere))
        left_out = list(self.structure.checks.lateral_warnings(self._twisted))
        return [perfect_arch_warning(names, "lateral"), *left_out] if names else left_out

    def notes(self) -> list[str]:
        notes = []
        if self.second_order and not self.asked.imperfection:
            notes.append(
                "Out of its plane the arch is taken to be perfect. Design codes ask for a "
                "lateral.imperfection."
            )
        if self._perfect:
            notes.append(
                f"There is no lateral mode under {listed(list(dict.fromkeys(self._perfect)))}, and so no "
                "lateral imperfection."
            )
        if self.second_order:
            notes.append(
                "Out of the plane, the forces in it count at their first-order size, which may be too small."
            )
        if names := self.lateral.unwarped:
            notes.append(
                f"The resistance to warping of {listed(names, quoted=False)} is too small to count, and is "
                "left out."
            )
        return notes

    def vibration(self, preload: Carried) -> Vibration:
        frame, count = loaded(self.lateral, preload), self.asked.frequencies
        if (factor := self._near_1(frame).least) is not None and factor < 1 + AT_BUCKLING:
            raise StabilityError(
                f"analysis.mass: the arch buckles out of its plane under '{self.structure.mass_case}' at "
                f"the factor {_below_1(factor)}, so it has no frequencies under that load."
            )
        masses = Mass(self._arch, preload.loaded.smooth_nodes)
        modes, warnings = (
            vibrate(self.lateral, frame, masses, count, self._tolerance),
            list(masses.warnings()),
        )
        if len(modes.values) < count:
            warnings.append(
                f"Only {len(modes.values)} of {count} lateral frequencies are listed: its masses have no "
                "other way to move."
            )
        return Vibration(modes.listed(), list(masses.notes()), warnings, modes.error)

    def _response(self, converged: Converged, frame: LoadedFrame | None = None) -> Response:
        solved, fields = converged.solved, converged.fields()
        braces = self.lateral.brace_forces(solved.factored.constraints.wiring, solved.discrete.slots)
        return self._scaled_back(fields, braces, converged.estimate.noise, converged.error, frame)

    def _of_bow(self, modes: LateralModes, frame: LoadedFrame) -> Response:
        """What an imperfection of size 1 in the first mode causes."""
        assert modes.modes is not None
        factor = modes.values[0]
        mode = modes.modes.mixed(np.eye(1, len(modes.values)) / (factor - 1))
        braces = self.lateral.brace_forces(frame.frame.wiring, mode.slots)
        noise = MODE_NOISE * mode.largest().max() * np.ones((1, mode.count))
        error = np.array([modes.error / (factor - 1)])
        return self._scaled_back(mode.continuous(), braces, noise, error, frame, factor)

    def _at_rest(self, cases: int) -> Response:
        starts, count = self.lateral.frame.starts, len(LateralFields._fields)
        fields = Piecewise(starts, np.zeros((cases, count, len(starts) - 1, 2)))
        return self._scaled_back(
            fields,
            np.zeros((cases, len(self.lateral.bracing.braces), 2)),
            np.zeros((cases, count)),
            np.zeros(cases),
        )

    def _scaled_back(
        self,
        fields: Piecewise,
        braces: Array,
        noise: Array,
        error: Array,
        frame: LoadedFrame | None = None,
        factor: float = 1.0,
    ) -> Response:
        """To second order, the fields are those under this factor on the frame's preload."""
        cases, columns = len(error), COLUMNS + TORSION_COLUMNS
        units = np.array(self.lateral.units)[columns]
        shown = (_in_section(fields, frame, factor) if frame else fields)[:, COLUMNS]
        torsion = torsion_of(self.lateral, fields, frame, factor, shown.degree)
        series = np.concatenate([shown.coefficients, torsion.coefficients], axis=1)
        curves = Piecewise(fields.nodes, series * units[:, None, None])
        nothing = np.zeros((cases, 0, 3)), np.zeros((cases, 3))
        response = Response(
            (*LATERAL_QUANTITIES, *TORSION),
            curves,
            nothing[0],
            braces.reshape(cases, -1),
            nothing[1],
            noise[:, columns] * units,
            np.zeros(cases),
            error,
        )
        self._twisted.update(twisted_members(self.structure, response))
        return response


def _in_section(fields: Piecewise, frame: LoadedFrame, factor: float) -> Piecewise:
    """Of one case, under this factor on the preload."""
    assert frame.forces is not None
    points = gauss(fields.degree + 3)[0]
    t = spread(fields.nodes, points)
    turned = evaluate(in_section, t, LateralFields(*fields[0].sample(points)), times(frame.forces(t), factor))
    return Piecewise.through(fields.nodes, turned[None])


def _below_1(factor: float) -> str:
    return digits_below(factor, 1) if factor < 1 else "1"


def _stacked(first: Response, second: Response) -> Response:
    """Their cases on one mesh."""
    nodes = merged(first.curves.nodes, second.curves.nodes, SAME_NODE)
    t = spread(nodes, gauss(max(first.curves.degree, second.curves.degree) + 1)[0])
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(first, name), getattr(second, name)])
        for name in ("reactions", "ties", "left_over", "noise", "load_size", "error")
    }
    return replace(
        first, curves=Piecewise.through(nodes, np.concatenate([first.curves(t), second.curves(t)])), **arrays
    )
