"""What a case has out of the plane."""

from typing import Any

import numpy as np

from ...model.structure import Structure
from ...piecewise import Array
from ...results.curves import Curves, MemberResult
from ...results.modes import Stability, mode_along, mode_records
from ...results.positions import without_noise
from ...results.quantities import BRACE_FORCES, LATERAL_QUANTITIES
from ..response import Response
from ..utilisation import LateralFaces


class LateralResult(MemberResult):
    """The arch's `stations` and `extremes`, the `braces`, and where they apply `buckling` and `columns`."""

    def __init__(
        self,
        structure: Structure,
        responses: dict[float, Response],
        imperfection: float,
        stability: Stability | None,
    ) -> None:
        self._responses, self._imperfection, self._stability = responses, imperfection, stability
        response = responses[imperfection]
        shown = np.s_[:, : len(LATERAL_QUANTITIES)]
        curves = Curves(structure, LATERAL_QUANTITIES, response.curves[shown], response.noise[shown])
        super().__init__(curves[0], curves.extremes()[0])
        forces = without_noise(response.ties[0], brace_noise(response)[0]).reshape(-1, len(BRACE_FORCES))
        self["braces"] = [dict(zip(BRACE_FORCES, row, strict=True)) for row in forces.tolist()]
        if stability:
            self["buckling"] = mode_records("factor", stability.modes)
        optional: dict[str, Any] = {
            "buckling_note": stability and stability.note,
            "imperfection": imperfection,
            "columns": [
                MemberResult(curves[0].on(part), curves.on(part).extremes()[0]) for part in structure.columns
            ],
        }
        self.update({key: value for key, value in optional.items() if value})

    def with_stability(self, stability: Stability | None) -> "LateralResult":
        return LateralResult(self._curves.structure, self._responses, self._imperfection, stability)

    def faces(self) -> LateralFaces:
        """Return what it adds to the checks of strength, under each sign of the imperfection."""
        return LateralFaces(self._curves.structure, list(self._responses.values()))

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """x, y, s, uz and the twist along a buckling mode."""
        return mode_along(
            self._stability.modes if self._stability else (), number, count, "lateral.buckling", on
        )


def brace_noise(response: Response) -> Array:
    """The round-off in a response's `ties`, which here are each brace's force and torque."""
    return np.tile(response.noise[:, :2], response.ties.shape[1] // 2)
