"""A model as understood: every position found on the axis, and every name matched."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import quote, suggest
from . import loads
from .axis import make_axis
from .faults import Fault, KeyFault, UnitFault, dotted
from .loads import LoadCase, PointForce
from .schema import LOCAL_SUPPORTS, MAX_CASES, SUPPORT_TYPES, Distributed, Heat, Point, Support, Tables
from .section import CrossSection
from .units import Measured
from .values import Place, Table

SIDES = ("left", "right")
TRAFFIC = "traffic"

# Positions closer than this share of the arc are one: "crown" and its x must not differ by round-off.
SAME = 1e-13
# Every case and combination has a curve between every two positions, so their product bounds the memory.
MAX_WORK = 300_000


class Bearing(NamedTuple):
    """A support as three springs, each from 0 to infinity, whose x axis lies at `angle`."""

    stiffness: tuple[float, ...]
    angle: float


class Combination(NamedTuple):
    factors: dict[str, float]
    traffic: float


class Structure:
    """Checks all that no single table can."""

    def __init__(self, model: Tables) -> None:
        self.model = model
        self.has_units = _has_units(model)
        self.axis = make_axis(model.arch)
        self._known = sorted({0.0, self.axis.crown, 1.0})
        self.hinges = self._hinges()
        self.section = CrossSection(model.section, self.axis, self.locate)
        self.supports = model.supports.left, model.supports.right
        self.bearings = [_bearing(*end) for end in zip(self.supports, self.axis.slopes, strict=True)]
        self._check_theory()
        self._names: dict[str, str] = {}
        self.cases: dict[str, LoadCase] = {}
        self._place_loads()
        self.combinations = {name: self._combination(name) for name in model.combinations}
        if (len(self.cases) + len(self.combinations)) * len(self._known) > MAX_WORK:
            raise Fault(
                f"{len(self.cases) + len(self.combinations):,} cases and combinations times "
                f"{len(self._known):,} positions is past the limit of {MAX_WORK:,}.",
                "load",
            )
        self.stations = [self.locate(place, "output", "at", i) for i, place in enumerate(model.output.at)]

    def locate(self, place: Place, *path: str | int) -> float:
        """The share of the arc at which a position lies. `path` names it in a message."""
        if place.word:
            return self.axis.crown if place.word == "crown" else float(place.word == "right")
        shares = [place.arc or 0.0] if place.x is None else self.axis.passes(place.x)
        if not shares:
            x = self.axis.at(np.array([0, *self.axis.turning_points(0), 1.0])).x
            extent = f"from {x.min():.10g} to {x.max():.10g}{' m' * self.has_units}"
            raise Fault(f"{place!r} is off the arch, whose x runs {extent}.", *path)
        if len(shares) > 1:
            choices = " or ".join(f"{{ arc = {share:.10g} }}" for share in shares)
            raise Fault(f"the arch overhangs and passes x = {place!r} twice. Write {choices}.", *path)
        index = bisect_left(self._known, shares[0] - SAME)
        if self._known[index] > shares[0] + SAME:
            self._known.insert(index, shares[0])
        return self._known[index]

    def _hinges(self) -> list[float]:
        hinges: list[float] = []
        for i, place in enumerate(self.model.arch.hinges):
            t = self.locate(place, "arch", "hinges", i)
            if t in (0, 1):
                raise Fault(
                    f'{place!r} is at an end. A hinge there is the support "pinned".', "arch", "hinges", i
                )
            if t in hinges:
                raise Fault(f"there is already a hinge at {place!r}.", "arch", "hinges", i)
            hinges.append(t)
        return sorted(hinges)

    def _check_theory(self) -> None:
        if self.model.analysis.theory != "timoshenko":
            return
        why = 'this is missing: the theory "timoshenko" needs {}. "euler-bernoulli" does not.'
        if not self.model.material.given("nu", "G"):
            raise Fault(why.format("nu or G"), "material", "nu")
        if not self.model.section.given("shape", "shear_area"):
            raise Fault(why.format("it"), "section", "shear_area")

    def _case(self, name: str, *path: str | int) -> LoadCase:
        """Names that differ only in letter case are one, spelt as it first was."""
        key = name.casefold()
        if key == TRAFFIC and self.model.traffic:
            raise Fault(f"{name!r} is the name of the table [traffic]. Give this case another.", *path)
        name = self._names.setdefault(key, "default" if key == "default" else name)
        if len(self._names) > MAX_CASES:
            raise Fault(f"there are more load cases than the limit of {MAX_CASES}.", *path)
        if name not in self.cases:
            self.cases[name] = LoadCase()
        return self.cases[name]

    def _place_loads(self) -> None:
        material = self.model.material
        for i, load in enumerate(self.model.load):
            case = self._case(load.case, "load", i, "case")
            if isinstance(load, Point):
                case.points.append(self._point(load, i))
            elif isinstance(load, Distributed):
                case.spreads.append(loads.distributed(load, self.axis, self.locate, i))
            elif isinstance(load, Heat):
                case.spreads.append(loads.temperature(load, material, self.section.has_depth, self.locate, i))
            else:
                case.spreads.append(loads.self_weight(material))
        for end, support in enumerate(self.supports):
            if support.moves:
                case = self._case(support.case, "supports", SIDES[end], "case")
                case.movement[end] = support.dx, support.dy, math.radians(support.rotation)
        if not self.cases:
            self._case("default")

    def _point(self, load: Point, index: int) -> PointForce:
        t = self.locate(load.at, "load", index, "at")
        if load.moment and t in self.hinges:
            raise Fault(
                f"{load.moment!r} acts right at a hinge. Move it just to the side that it turns.",
                "load",
                index,
                "moment",
            )
        fx, fy = float(load.fx), float(load.fy)
        if load.tangent or load.normal:
            x, y = loads.to_local(load.tangent, load.normal, -self.axis.at(np.array(t)).slope)
            fx, fy = fx + float(x), fy + float(y)
        return PointForce(t, fx, fy, float(load.moment))

    def _combination(self, name: str) -> Combination:
        if name.casefold() in self._names:
            raise Fault("a load case has this name already.", "combinations", name)
        if not self.model.combinations[name]:
            raise Fault("a combination needs at least one case and its factor.", "combinations", name)
        factors, traffic = {}, 0.0
        for case, factor in self.model.combinations[name].items():
            if case.casefold() in self._names:
                factors[self._names[case.casefold()]] = float(factor)
            elif case.casefold() == TRAFFIC and self.model.traffic:
                if factor < 0:
                    raise Fault(f"{factor!r} must be zero or positive.", "combinations", name, case)
                traffic = float(factor)
            else:
                advice = suggest(case, [*self.cases, *([TRAFFIC] if self.model.traffic else [])])
                raise KeyFault(f"{quote(case)} is no load case.{advice}", "combinations", name, case)
        return Combination(factors, traffic)


def _bearing(support: Support, slope: float) -> Bearing:
    springs = zip((support.kx, support.ky, support.kr), SUPPORT_TYPES[support.type], strict=True)
    stiffness = tuple((math.inf if held else 0.0) if k is None else float(k) for k, held in springs)
    return Bearing(stiffness, slope if support.type in LOCAL_SUPPORTS else math.radians(support.angle))


def _has_units(model: Tables) -> bool:
    """Whether the dimensioned values have units. Refuses a mixture."""
    values = [item for item in _measured(model, ()) if item[1].kind not in ("angle", "plain number")]
    bare, with_unit = [item for item in values if not item[1].unit], [item for item in values if item[1].unit]
    if bare and with_unit:
        (path, value), (other_path, other) = bare[0], with_unit[0]
        raise UnitFault(
            f"{value!r} has no unit, but {dotted(other_path)} is '{other!r}'. "
            "Give every dimensioned value a unit, or none.",
            *path,
        )
    if bare and model.material.density is not None:
        raise Fault(
            "a file without units does not say what gravity is. Give unit_weight.", "material", "density"
        )
    return bool(with_unit)


def _measured(value: object, path: tuple[str | int, ...]) -> Iterator[tuple[tuple[str | int, ...], Measured]]:
    if isinstance(value, Measured):
        yield path, value
    elif isinstance(value, Place):
        yield from _measured(value.x, path)
    elif isinstance(value, Table):
        for name, item in vars(value).items():
            if name in value.model_fields_set and name != "sweep":
                yield from _measured(item, (*path, name.rstrip("_")))
    elif isinstance(value, tuple):
        for i, item in enumerate(value):
            yield from _measured(item, path if isinstance(item, Measured) else (*path, i))
