"""One case out of the plane: its buckling, and its response to first or to second order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import AccuracyError, StabilityError
from ...model.elements import ARCH
from ...model.frame.loading import case_of
from ...model.frame.scaled_arch import ScaledArch, naming_the_tolerance
from ...model.lateral.frame import LateralFrame
from ...model.parts import Part
from ...model.schema import Lateral
from ...numerics.equals import first_greatest
from ...results.bows import FIRST_MODE, SignedBow
from ...results.quantities import LATERAL
from ...results.stability import SAFE, StabilityCheck
from ...studies.loaded import LoadedFrame
from ..destabilising.planes import OutOfPlane
from ..messages.lateral import out_of_the_plane
from ..messages.stability import at_most_one
from ..response import Response
from ..stability import check
from ..stability.preload import SolvedPreload
from ..stability.vibration import NEAR_ONE
from .bows import bows_of_every_member, member_modes
from .buckling import LateralBuckling, buckle
from .findings import LateralFindings
from .preload import preloaded_frame
from .response import at_rest, stacked, to_a_bow, to_loads
from .torsion import twisted_members


@dataclass(frozen=True, eq=False)
class LateralCase:
    """One case out of the plane."""

    # None if it is not checked, or could not be
    buckling: LateralBuckling | None
    responses: dict[SignedBow, Response]
    findings: LateralFindings

    @property
    def factor(self) -> float | None:
        return self.buckling.least if self.buckling else None

    def governing_imperfection(self, tolerance: float) -> SignedBow:
        """Return the imperfection that gives the largest |Mn|."""
        if len(self.responses) == 1:
            return next(iter(self.responses))
        moments = {signed: _largest_moment(response) for signed, response in self.responses.items()}
        return first_greatest(moments, tolerance)


def _largest_moment(response: Response) -> float:
    values, _ = response.curves[0, response.quantities.index("Mn")].extremes()
    return float(np.abs(values).max())


class LateralAnalysis:
    """Solves any case of a structure out of its plane. It keeps nothing of the cases that it has solved."""

    def __init__(self, arch: ScaledArch, every_member: bool = False) -> None:
        """With `every_member`, each slender member's own first mode is tried as an imperfection too."""
        self.structure = arch.structure
        self.frame = LateralFrame(arch.scaling)
        self.asked = arch.structure.model.lateral or Lateral()
        self.second_order = arch.structure.model.analysis.order == 2
        self.plane = OutOfPlane(self.frame)
        self.every_member = every_member and bool(self.asked.imperfection)
        self._tolerance = arch.tolerance

    @cached_property
    def linear(self) -> Response:
        """The response to each load case, to first order."""
        cases = list(self.structure.cases.values())
        if not any(case.is_lateral for case in cases):
            return at_rest(self.frame, len(cases))
        with naming_the_tolerance():
            converged = self.frame.statics.converge(self.frame.loading(cases), self._tolerance)
        return to_loads(self.frame, converged)

    def case(self, label: str, factors: Mapping[str, float], preload: SolvedPreload) -> LateralCase:
        """Solve the load cases with these factors. The preload may have traffic besides."""
        preloaded = preloaded_frame(self.frame, preload)
        if self.second_order:
            return self._to_second_order(label, factors, preloaded)
        return self._to_first_order(label, factors, preloaded)

    def slender_members(self, preload: SolvedPreload) -> list[Part]:
        """Return the members whose own lateral factor is below `SAFE`."""
        modes = member_modes(self.frame, preloaded_frame(self.frame, preload), check.TOLERANCE)
        slender = [own.member for own in modes.found]
        return [part for part in self.structure.parts if part.id in slender]

    def stability_check(
        self, factors: Mapping[str, float | None], findings: LateralFindings
    ) -> StabilityCheck:
        """Return the check that the cases' least factors give.

        To second order, a low factor counts only if the arch is taken to be perfect.
        """
        is_checked = not self.asked.imperfection if self.second_order else self.structure.checks_laterally
        if not is_checked:
            return StabilityCheck()
        return StabilityCheck.of(LATERAL, factors, out_of_the_plane(findings.unchecked))

    @cached_property
    def twisted_to_first_order(self) -> frozenset[Part]:
        """The members with a strength that some load case twists."""
        return twisted_members(self.structure, self.linear)

    def _to_first_order(
        self, label: str, factors: Mapping[str, float], preloaded: LoadedFrame
    ) -> LateralCase:
        buckling = self._listed_buckling(preloaded)
        unchecked = {}
        if buckling is None and self.structure.checks_laterally:
            try:
                buckling = buckle(self.frame, preloaded, 1, check.TOLERANCE, SAFE)
            except AccuracyError as error:
                unchecked[label] = error.args[0]
        row = [factors.get(name, 0.0) for name in self.structure.cases]
        response = self.linear.combine(np.array([row]))
        findings = LateralFindings(unchecked=unchecked, twisted=self.twisted_to_first_order)
        return LateralCase(buckling, {SignedBow(): response}, findings)

    def _to_second_order(
        self, label: str, factors: Mapping[str, float], preloaded: LoadedFrame
    ) -> LateralCase:
        buckling = self._listed_buckling(preloaded) or self._low_factor(preloaded)
        if buckling.least is not None and NEAR_ONE.buckles(buckling.least):
            what = "a column" if self.structure.is_held_laterally else "it"
            raise StabilityError(
                f"The arch cannot carry '{label}': {what} buckles out of its plane at the factor "
                f"{at_most_one(buckling.least)}."
            )
        response = self._preloaded_response(factors, preloaded)
        findings = LateralFindings(twisted=twisted_members(self.structure, response))
        size = self.asked.imperfection
        if not size:
            return LateralCase(buckling, {SignedBow(): response}, findings)
        if buckling.modes is None:
            return LateralCase(buckling, {SignedBow(): response}, replace(findings, perfect=[label]))

        if self.every_member:
            bows = bows_of_every_member(buckling, preloaded, self._tolerance)
        else:
            bows = {FIRST_MODE: to_a_bow(buckling, preloaded)}
            if self._misses_the_arch(label, buckling):
                findings = replace(findings, imperfect_elsewhere=[label])
        responses = {}
        for bow, to_bow in bows.items():
            findings = replace(findings, twisted=findings.twisted | twisted_members(self.structure, to_bow))
            both = stacked(response, to_bow)
            for signed in (float(size), -float(size)):
                responses[SignedBow(signed, bow)] = both.combine(np.array([[1, signed]]))
        return LateralCase(buckling, responses, findings)

    def _listed_buckling(self, preloaded: LoadedFrame) -> LateralBuckling | None:
        """Return the modes that the model asks for, or the one that its imperfection needs, if any."""
        if not (self.asked.buckling or self.asked.imperfection):
            return None
        return buckle(self.frame, preloaded, self.asked.buckling or 1, self._tolerance)

    def _low_factor(self, preloaded: LoadedFrame) -> LateralBuckling:
        """Return the first factor if it is below `SAFE`, closely enough to tell it from 1."""
        buckling = buckle(self.frame, preloaded, 1, check.TOLERANCE, SAFE)
        if NEAR_ONE.is_close(buckling.least):
            return buckle(self.frame, preloaded, 1, self._tolerance, SAFE)
        return buckling

    def _preloaded_response(self, factors: Mapping[str, float], preloaded: LoadedFrame) -> Response:
        loads = case_of(self.structure, factors)
        if not loads.is_lateral:
            return at_rest(self.frame, 1)
        with naming_the_tolerance():
            converged = preloaded.converge(self.frame.statics, self.frame.loading([loads]), self._tolerance)
        return to_loads(self.frame, converged, preloaded)

    def _misses_the_arch(self, label: str, buckling: LateralBuckling) -> bool:
        """Return whether the first mode lies in a column, and leaves another member that can move perfect.

        Where there are combinations, only they count.
        """
        structure = self.structure
        if not structure.columns or (structure.combinations and label in structure.cases):
            return False
        if structure.is_held_laterally:
            return len(structure.columns) > 1
        return buckling.listed()[0].member != ARCH
