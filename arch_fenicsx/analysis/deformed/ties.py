"""Ties whose forces follow their chords, as nonlinear conditions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...forms.nonlinear import turning_tie
from ...model.loads import LoadCase
from ...piecewise import Array
from ...scaled.functions import evaluate, linearise
from ...scaled.names import by_field
from ..scaled_arch import ScaledArch

PORTS = ("before_start", "after_start", "before_end", "after_end")


class TurningTies:
    """`offset` gives the imperfection x + iy, which moves the ties' ends without stressing them."""

    def __init__(self, arch: ScaledArch, case: LoadCase, offset: Callable[[Array], Array]) -> None:
        joints = arch.joints
        chords = joints.chords + np.diff(offset(joints.tie_ends))[:, 0]
        self._data = joints.tie_data(chords, joints.prestress([case])[0])
        self._slots = np.array(arch.statics.constraints.ports[joints.first_tie :])

    def _at(self, factor: float) -> dict[str, Any]:
        bar = self._data["bar"]
        return self._data | {"bar": bar._replace(prestress=factor * bar.prestress)}

    def left_over(self, slots: Array, factor: float) -> Array:
        ports = {name: by_field(slots[0, slot]) for name, slot in zip(PORTS, self._slots.T, strict=True)}
        return evaluate(turning_tie, (len(self._slots),), **ports, **self._at(factor))[..., 0]

    def linearised(self, slots: Array, factor: float) -> Array:
        traces = slots[0, self._slots].reshape(len(self._slots), -1)
        return linearise(turning_tie, traces, **self._at(factor))[..., :-1]
