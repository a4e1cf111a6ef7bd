"""`eigenmodes`: the values of one name at which a system has a solution without its loads."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import checks
from ...dpg.factored import Discrete
from ...dpg.frame import Frame
from ...dpg.memory import Footprint
from ...dpg.meshes import Mesh
from ...dpg.refinement import SAFETY
from ...errors import AccuracyError, InputError, MechanismError, quote, suggest, warn
from ...forms.system_terms import eigenvalue_effect
from ...numerics.piecewise import Array
from ...studies.eigen.pencil import Pencil
from ...studies.eigen.spectrum import Request, Spectrum, converge
from ...studies.static import Statics
from ..arguments import (
    GivenMesh,
    check_arguments,
    check_refinable,
    given_mesh,
    read_tolerance,
    resolved_mesh,
    statics_for,
)
from ..methods import DEFAULT, DPG
from ..modes import MAX_MODES, ON_A_GIVEN_MESH, shortest_wave
from ..peaks import LEFT_FIRST
from ..solution import Meshes, Solution, solution_of
from .posing import LinearPart
from .system import System, parts_of
from .values import at
from .waves import Waves

# If 0 is an eigenvalue, the search starts this many of the eigenvalue's units below it. No round number is
# likely to be another.
BELOW_ZERO = 0.7312
# An eigenvalue then counts as 0 within this share of that distance, and is found a hundred times as closely.
ZERO = 1e-5
# The first slice of the search ends where about so many negative eigenvalues are nearer to 0.
FEW_NEGATIVE = 10
# Where no value makes the solutions oscillate, the search ends once their rate has risen by this much.
THINNEST_LAYER = 1e3


class SecondSearch(NamedTuple):
    """A system may be far from self-adjoint. A small residual then says little of an eigenvalue's error, and
    two meshes may share that error. So the last mesh is searched again, from nothing and in another norm."""

    tolerance: float = 1e-12
    tilt: float = 1.0  # the logarithm of the envelope rises by this much more
    # The searches may differ by the first share without a warning on a given mesh, and by the second at all.
    negligible: float = 1e-8
    hopeless: float = 1e-4


SECOND_SEARCH = SecondSearch()
SENSITIVE = "The eigenvalues are so sensitive, as strong convection makes them, that round-off"
# Modes that grow by more than this exponent along the interval may be lost in round-off.
STEEP = 50
# The search takes out their growth up to this exponent, whose square must still be a number.
FLATTENED = 200
RESCALE = "Divide the fields by the exponential with which the modes grow, and write the equations for those"


def eigenmodes(
    system: System,
    name: str,
    method: DPG = DEFAULT,
    *,
    mesh: GivenMesh | None = None,
    count: int = 1,
    tolerance: float = 1e-8,
) -> list[Solution]:
    """The least positive real values of `c.<name>` at which a system has a solution without its loads.

    Args:
        system: A linear `System`. Its loads, and the constant terms of its conditions, are ignored.
        name: The value that is sought. It must multiply fields, linearly, and needs no entry in `values`.
        method: A `DPG`.
        mesh: As for `solve`. Without it, the mesh is refined to the tolerance.
        count: How many modes to find, up to 100.
        tolerance: The relative error of each eigenvalue. It has no effect on a given mesh.

    Returns:
        The modes, rising, each with its `eigenvalue`. The first field that does not vanish has a peak of 1.
        If there are fewer than `count`, a warning says why.

    Raises:
        InputError: An argument is wrong, the system is nonlinear, or the value stands in it in another way.
        MechanismError: The system is singular at every value.
        AccuracyError: The tolerance cannot be reached.
    """
    _check(system, name, method)
    check_refinable(method, mesh, "an eigenproblem")
    count = checks.whole("count", count, 1, MAX_MODES)
    tolerance = read_tolerance(tolerance)
    parts_of(system).renew()
    search = _Search(system, name, method)
    given = None if mesh is None else given_mesh(search.posed, method, mesh)
    spectrum, why_short = search.positive(count, tolerance, given)
    if search.scatter > max(SECOND_SEARCH.hopeless, 0 if given else tolerance):
        raise AccuracyError(f"{SENSITIVE} changes them by {search.scatter:.0e} of their size. {RESCALE}.")
    if search.scatter > (SECOND_SEARCH.negligible if given else tolerance):
        warn(f"{SENSITIVE} limits their relative accuracy to {search.scatter:.0e}.")
    if len(spectrum.values) < count:
        warn(f"Only {len(spectrum.values)} of {count} modes are listed: {why_short}.")
    if not spectrum.modes or not len(spectrum.values):
        return []
    weights = np.diag(1 / _peaks(spectrum.modes, search.sizes))
    error = None if given else max(spectrum.error, search.scatter)
    meshes: Meshes = {}
    modes = []
    for number, eigenvalue in enumerate(spectrum.values.tolist()):
        discrete = spectrum.modes.mixed(weights[[number]])
        mode = solution_of(discrete, mesh, error, eigenvalue, scale=search.posed.scale)
        modes.append(replace(mode, _meshes=meshes, _suffix=f"_mode_{number + 1}"))
    return modes


def _check(system: object, name: object, method: object) -> None:
    if not isinstance(system, System):
        raise InputError(
            f"system must be a System, not {quote(system)}. For a Problem, use buckling or vibration."
        )
    check_arguments(system, method)
    formulas = parts_of(system).formulas
    if not isinstance(name, str) or name not in formulas.values:
        raise InputError(
            f"name must be a value that the equations read from c, not {quote(name)}."
            f"{suggest(str(name), formulas.values)}"
        )
    if formulas.nonlinear:
        raise InputError("eigenmodes needs linear equations, and these are nonlinear. Write their tangent.")
    formulas.factors_of(name)  # its refusals say more than those of the value 0 would


class _Search:
    """The pencil y′ = (A + λB) y. It is searched upwards from the `origin`, at which it is regular."""

    def __init__(self, system: System, name: str, method: DPG) -> None:
        self._system = system
        self._name = name
        self._method = method
        linear = self._linear_part(0.0)
        self._factors = linear.factors_of(name)
        self._waves = Waves(linear, self._factors)
        self.sizes = self._waves.sizes
        self._origin = 0.0
        # The relative error of the eigenvalues that the second search has shown
        self.scatter = 0.0
        try:
            self.posed = linear.posed(self.sizes)
        except MechanismError:
            self._origin = -BELOW_ZERO * self._waves.unit
            self.posed = self._linear_part(self._origin).posed(self.sizes)
        self.posed = replace(self.posed, functions=self.posed.functions | linear.functions)
        self.posed.check_affine("eigenmodes")

    def positive(self, count: int, tolerance: float, mesh: Mesh | None) -> tuple[Spectrum, str]:
        """Return up to so many positive eigenvalues, and why there may be fewer."""
        if not self._origin:
            return self._above_origin(count, tolerance, mesh)
        dropped = 1
        while True:
            spectrum, why_short = self._above_origin(count + dropped, min(tolerance, ZERO / 100), mesh)
            values = self._origin + spectrum.values
            not_positive = int(np.count_nonzero(values <= -ZERO * self._origin))
            if not_positive <= dropped:
                break
            dropped = not_positive
        kept = np.arange(len(values))[not_positive:][:count]
        modes = spectrum.modes and spectrum.modes.mixed(np.eye(len(values))[kept])
        error = spectrum.error * (spectrum.values[kept] / values[kept]).max(initial=1)
        return replace(spectrum, values=values[kept], modes=modes, error=error), why_short

    def _above_origin(self, count: int, tolerance: float, given: Mesh | None) -> tuple[Spectrum, str]:
        waves = self._waves
        guess = waves.with_half_waves(count + 1)
        limit = math.inf
        if given:
            limit = waves.with_rate(shortest_wave(given))
        elif guess == math.inf:
            limit = guess = waves.with_rate(THINNEST_LAYER)
        request = Request(
            "eigenvalue",
            count,
            ON_A_GIVEN_MESH if given else tolerance,
            symmetric=False,
            limit=limit - self._origin,
            opening=waves.with_half_waves(FEW_NEGATIVE, sign=-1) - self._origin,
            repeats=True,
            mesh=given,
            sizes=self.sizes,
            skips_complex=True,
        )
        first = given or resolved_mesh(
            replace(self.posed, frame=self._frame(guess)), self._method, tolerance, 1
        )
        statics = statics_for(self.posed, self._method, given)
        effect = eigenvalue_effect(tuple(self._factors))

        growth = waves.growth(guess)
        # Where the supports couple the ends, the modes need not grow as the equations' solutions do.
        rise = 0.0 if callable(self._system.supports) else float(np.ptp(growth(growth.nodes)))
        share = FLATTENED / rise if rise > FLATTENED else float(rise > 0)

        def pencil_on(mesh: Mesh, shift: float, tilt: float = 0.0) -> Pencil:
            frame = self._frame(self._origin + shift) if shift else self.posed.frame
            factored = Statics(frame, statics.forms, statics.amplification).factor(mesh)
            x = factored.elements.x
            data = effect.data(*(at(factor, x) for factor in self._factors.values()))
            return Pencil(factored, effect, data, envelope=np.exp(share * growth(x) + tilt * x))

        def footprint_on(mesh: Mesh, shifted: bool) -> Footprint:
            return statics.footprints(mesh).modes(effect, count)

        def search_again(mesh: Mesh, tilt: float) -> Spectrum:
            again = replace(request, tolerance=SECOND_SEARCH.tolerance, mesh=mesh)
            return converge(partial(pencil_on, tilt=tilt), footprint_on, mesh, again)

        spectrum = converge(pencil_on, footprint_on, first, request)
        if len(spectrum.values):
            second = search_again(spectrum.mesh, SECOND_SEARCH.tilt)
            self.scatter = self._apart(spectrum.values, second.values)
            if not given and self.scatter > tolerance:
                # The second search is the closer one, but the mesh was judged by the first.
                spectrum = replace(search_again(spectrum.mesh.bisected(), 0.0), error=spectrum.error)
                self.scatter = self._apart(spectrum.values, second.values)
        if rise > STEEP:
            return spectrum, f"round-off may hide the others, since the modes grow so fast. {RESCALE}"
        if spectrum.complex_next:
            return spectrum, "many complex eigenvalues come next, and the search ended among them"
        return spectrum, "this mesh has no more" if given else f"there are no more up to {limit:.3g}"

    def _apart(self, first: Array, second: Array) -> float:
        """Return the relative error that two lists of distances from the origin show in positive values."""
        if not len(first) or not len(second):
            return 1.0
        both = min(len(first), len(second))
        values = self._origin + first[:both]
        positive = values > -ZERO * self._origin
        change = np.abs(first[:both] - second[:both])
        return SAFETY * float((change[positive] / values[positive]).max(initial=0))

    def _linear_part(self, value: float) -> LinearPart:
        return LinearPart(self._system, self._method, {self._name: value}, loaded=False)

    def _frame(self, value: float) -> Frame:
        return self._linear_part(value).frame(self.sizes)


def _peaks(modes: Discrete, sizes: Array) -> Array:
    """Return the peak of each mode's first field that does not vanish. Of two that are equal, the left."""
    (lows, highs), (low_places, high_places) = modes.fields.extremes()
    is_high = highs * (1 - LEFT_FIRST * high_places) >= -lows * (1 - LEFT_FIRST * low_places)
    peaks = np.where(is_high, highs, lows)
    balanced = np.abs(peaks) / sizes
    first = (balanced > LEFT_FIRST * balanced.max(axis=1, keepdims=True)).argmax(axis=1)
    return np.asarray(peaks[np.arange(len(peaks)), first])
