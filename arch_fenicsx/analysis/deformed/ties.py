"""Ties that turn with their chords or go slack, as nonlinear conditions."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...forms.joints import tie
from ...forms.nonlinear import turning_tie
from ...model.loads import LoadCase
from ...piecewise import Array
from ...scaled.functions import law_of
from ..scaled_arch import ScaledArch


class NonlinearTies:
    """`offset` gives the imperfection x + iy, which moves the ties' ends without stressing them.

    Each tie has one switch, and is taut on its first branch.
    """

    def __init__(
        self, arch: ScaledArch, case: LoadCase, large: bool, offset: Callable[[Array], Array]
    ) -> None:
        joints = arch.joints
        chords = joints.chords + np.diff(offset(joints.tie_ends))[:, 0]
        self._data = joints.tie_data(chords, joints.prestress([case])[0])
        self._law = law_of(turning_tie if large else tie, *self._data)
        self.slots = np.array(arch.statics.constraints.ports[joints.first_tie :])
        self.first_branches = np.ones((len(chords), 1), bool)
        self.may_switch = bool(joints.tension_only.any())

    def _at(self, slots: Array, factor: float, branches: Array) -> dict[str, Any]:
        bar = self._data["bar"]._replace(prestress=factor * self._data["bar"].prestress)
        traces = slots[0, self.slots].reshape(len(self.slots), -1)
        return self._data | {"bar": bar, "traces": traces, "branches": branches}

    def left_over(self, slots: Array, factor: float, branches: Array) -> Array:
        return self._law.values(**self._at(slots, factor, branches))

    def linearised(self, slots: Array, factor: float, branches: Array) -> Array:
        return self._law.linearised(**self._at(slots, factor, branches))[..., :-1]

    def switches(self, slots: Array, factor: float, branches: Array) -> Array:
        return self._law.switches(**self._at(slots, factor, branches))
