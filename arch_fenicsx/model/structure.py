"""A model as understood: every position found on the axis, and every name matched."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import quote, suggest
from . import doubts, loads, written
from .axis import make_axis
from .faults import Fault, KeyFault
from .loads import LoadCase, PointForce
from .schema import (
    LOCAL_SUPPORTS,
    MAX_CASES,
    MAX_LOADS,
    SUPPORT_TYPES,
    Bedding,
    Distributed,
    Fill,
    Heat,
    Point,
    Support,
    Tables,
    TieBar,
)
from .section import CrossSection
from .units import GRAVITY
from .values import Place

SIDES = ("left", "right")
TRAFFIC = "traffic"

# Positions closer than this share of the arc are one: "crown" and its x must not differ by round-off.
SAME = 1e-13
# Every case and combination has a curve between every two positions, so their product bounds the memory.
MAX_WORK = 300_000
# A tie or a span shorter than this share of the arc joins a point to itself.
SHORTEST_CHORD = 1e-9
# An imperfection above this share of the arc is a slip, such as millimetres in a file of metres.
LARGEST_IMPERFECTION = 0.1

GROUND_SIDES = {"both": 0, "outer": 1, "inner": -1}


class Springs(NamedTuple):
    """A support as three springs, each from 0 to infinity, whose x axis lies at `angle`."""

    stiffness: tuple[float, ...]
    angle: float


class Tie(NamedTuple):
    start: float  # t, below `end`
    end: float
    area: float
    stiffness: float  # EA
    length: float


class Bed(NamedTuple):
    start: float
    end: float
    normal: float
    tangent: float
    side: int  # 0 if it pushes and pulls; 1 for ground on the outer face, −1 on the inner


class Combination(NamedTuple):
    factors: dict[str, float]
    traffic: float


class Structure:
    """Checks all that no single table can."""

    def __init__(self, model: Tables) -> None:
        self.model = model
        values = list(written.written_values(model))
        self.has_units = written.has_units(values)
        self._unit = " m" if self.has_units else ""
        self.axis = make_axis(model.arch, self._unit)
        self._known = sorted({0.0, self.axis.crown, 1.0, *self.axis.kinks.tolist()})
        self.hinges = self._hinges()
        self.section = CrossSection(model.section, self.axis, self.locate)
        self.supports = model.supports.left, model.supports.right or Support(type="free")
        self.bearings = [_bearing(*end) for end in zip(self.supports, self.axis.slopes, strict=True)]
        self.ties = [self._tie(tie, i) for i, tie in enumerate(model.tie)]
        self.beds = [self._bed(bedding, i) for i, bedding in enumerate(model.bedding)]
        self._check_theory()
        self._check_imperfection()
        self.gravity: float | None = model.analysis.gravity or (GRAVITY if self.has_units else None)
        self._names: dict[str, str] = {}
        self.cases: dict[str, LoadCase] = {}
        self._place_loads()
        self.combinations = {name: self._combination(name) for name in model.combinations}
        self.mass_case = self._mass_case()
        self.density = self._density()
        if (len(self.cases) + len(self.combinations)) * len(self._known) > MAX_WORK:
            raise Fault(
                f"{len(self.cases) + len(self.combinations):,} cases and combinations times "
                f"{len(self._known):,} positions is past the limit of {MAX_WORK:,}.",
                "load",
            )
        self.stations = [self.locate(place, "output", "at", i) for i, place in enumerate(model.output.at)]
        slips = list(written.slips(values, self.axis.length))
        wrong_face = list(doubts.about_faces(model, self.axis))
        # Likely slips in the file, and those that matter only where the load cases count
        self.warnings = [
            *slips,
            *(doubts.about_material(model.material, self.density) if self.has_units and not slips else ()),
            *wrong_face,
            *doubts.about_dry_fills(model.load, self.axis, self.locate),
            *(() if wrong_face else doubts.about_uplift(model.load, self.axis, self.locate)),
            *doubts.about_signs(model.load),
            *doubts.about_axles(model.traffic),
        ]
        self.case_warnings = list(self._doubts_about_cases())

    def _doubts_about_cases(self) -> Iterator[str]:
        if self.combinations:
            used = {case for factors, _ in self.combinations.values() for case in factors}
            yield from doubts.about_unused_cases(self.cases, used | {self.mass_case or ""})
        if self.mass_case in self.combinations and self.combinations[self.mass_case].traffic:
            yield f"analysis.mass: the traffic of '{self.mass_case}' has no one place, and is left out."

    def locate(self, place: Place, *path: str | int) -> float:
        """The share of the arc at which a position lies. `path` names it in a message."""
        if place.span is not None:
            t = self._at_share_of_span(place.span, place, *path)
        elif place.word:
            return self.axis.crown if place.word == "crown" else float(place.word == "right")
        elif place.point is not None:
            t = self._at_point(place.point, *path)
        elif place.x is not None:
            t = self._at_x(place.x, place, *path)
        else:
            t = place.arc or 0.0
        index = bisect_left(self._known, t - SAME)
        if self._known[index] > t + SAME:
            self._known.insert(index, t)
        return self._known[index]

    def _at_share_of_span(self, share: float, place: Place, *path: str | int) -> float:
        span = self.axis.end[0]
        if span <= SHORTEST_CHORD * self.axis.length:
            raise Fault(
                f"{place!r} is a share of the span, and this axis has none. Write {{ arc = 0.25 }}.", *path
            )
        return share if share in (0, 1) else self._at_x(share * span, place, *path)

    def _at_point(self, number: int, *path: str | int) -> float:
        count = len(self.axis.marks)
        if number > count:
            why = f"arch.points has {count}" if count else "only a polygon or a spline has points"
            raise Fault(f"there is no point {number}: {why}.", *path)
        return float(self.axis.marks[number - 1])

    def _at_x(self, x: float, place: Place, *path: str | int) -> float:
        shares = self.axis.passes(x)
        if not shares:
            reached = self.axis.at(np.array([0, *self.axis.turning_points(0), 1.0])).x
            extent = f"from {reached.min():.10g} to {reached.max():.10g}{self._unit}"
            raise Fault(f"{place!r} is off the arch, whose x runs {extent}.", *path)
        if len(shares) > 1:
            choices = " or ".join(f"{{ arc = {share:.10g} }}" for share in shares[:4])
            if not self.axis.overhangs:
                raise Fault(f"a vertical leg stands at x = {place!r}. For its ends, write {choices}.", *path)
            times = "twice" if len(shares) == 2 else "several times"
            raise Fault(f"the arch overhangs and passes x = {place!r} {times}. Write {choices}.", *path)
        return shares[0]

    def _hinges(self) -> list[float]:
        hinges: list[float] = []
        for i, place in enumerate(self.model.arch.hinges):
            t = self.locate(place, "arch", "hinges", i)
            if t in (0, 1) and self.axis.closed:
                raise Fault(
                    f"{place!r} is where the ring's ends are rigidly joined. Start the ring elsewhere.",
                    *("arch", "hinges", i),
                )
            if t in (0, 1):
                raise Fault(
                    f'{place!r} is at an end. A hinge there is the support "pinned".', "arch", "hinges", i
                )
            if t in hinges:
                raise Fault(f"there is already a hinge at {place!r}.", "arch", "hinges", i)
            hinges.append(t)
        return sorted(hinges)

    def _tie(self, tie: TieBar, index: int) -> Tie:
        ends = sorted([self.locate(tie.from_, "tie", index, "from"), self.locate(tie.to, "tie", index, "to")])
        x, y, _, _ = self.axis.at(np.array(ends))
        length = math.hypot(x[1] - x[0], y[1] - y[0])
        if length <= SHORTEST_CHORD * self.axis.length:
            raise Fault(
                f"the tie has no length: from ({tie.from_!r}) and to ({tie.to!r}) are the same point.",
                *("tie", index, "to"),
            )
        stiffness = (tie.E or self.model.material.E) * tie.area
        return Tie(ends[0], ends[1], float(tie.area), stiffness, length)

    def _bed(self, bedding: Bedding, index: int) -> Bed:
        start, end = loads.extent(bedding, self.locate, "bedding", index)
        return Bed(start, end, float(bedding.normal), float(bedding.tangent), GROUND_SIDES[bedding.side])

    def _check_imperfection(self) -> None:
        size = self.model.analysis.imperfection
        if size and size > LARGEST_IMPERFECTION * self.axis.length:
            raise Fault(
                f"{size!r} is more than {LARGEST_IMPERFECTION:g} of the arc length, "
                f"{self.axis.length:.4g}{self._unit}.",
                *("analysis", "imperfection"),
            )

    def _need_gravity(self, purpose: str) -> float:
        if self.gravity is None:
            raise Fault(f"this is missing: a file without units needs it {purpose}.", "analysis", "gravity")
        return self.gravity

    def _unit_weight(self) -> float:
        material = self.model.material
        if material.unit_weight is not None:
            return material.unit_weight
        if material.density is None:
            raise Fault(
                "this is missing: self-weight needs unit_weight or density.", "material", "unit_weight"
            )
        return material.density * self._need_gravity("to turn material.density into self-weight")

    def _density(self) -> float | None:
        material, needed = self.model.material, bool(self.model.analysis.frequencies)
        density = material.density
        if material.unit_weight is not None and (needed or self.gravity):
            density = material.unit_weight / self._need_gravity("to turn material.unit_weight into mass")
        if needed and density is None:
            raise Fault("this is missing: frequencies need density or unit_weight.", "material", "density")
        if needed and not density and self.mass_case is None:
            key = material.given("density", "unit_weight")[0]
            raise Fault("with 0, and no analysis.mass, there is no mass to vibrate.", "material", key)
        return None if density is None else float(density)

    def _mass_case(self) -> str | None:
        if (name := self.model.analysis.mass) is None:
            return None
        names = {known.casefold(): known for known in [*self.cases, *self.combinations]}
        if name.casefold() not in names:
            advice = suggest(name, names.values())
            raise Fault(f"{quote(name)} is no load case or combination.{advice}", "analysis", "mass")
        self._need_gravity("to turn the loads of analysis.mass into mass")
        return names[name.casefold()]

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
        count = sum(len(load.places) if isinstance(load, Point) else 1 for load in self.model.load)
        if count > MAX_LOADS:
            raise Fault(f"with those in lists there are {count:,} loads; the limit is {MAX_LOADS:,}.", "load")
        for i, load in enumerate(self.model.load):
            case = self._case(load.case, "load", i, "case")
            if isinstance(load, Point):
                case.points += [self._point(load, i, entry) for entry in range(len(load.places))]
            elif isinstance(load, Distributed):
                case.spreads.append(loads.distributed(load, self.axis, self.locate, i))
            elif isinstance(load, Heat):
                case.spreads.append(loads.temperature(load, material, self.section.has_depth, self.locate, i))
            elif isinstance(load, Fill):
                case.spreads.append(loads.fill(load, self.axis, self.section, self.locate, i))
            else:
                case.spreads.append(loads.self_weight(self._unit_weight(), i))
        for end, support in enumerate(self.supports):
            if support.moves:
                case = self._case(support.case, "supports", SIDES[end], "case")
                case.movement[end] = support.dx, support.dy, math.radians(support.rotation)
        for i, tie in enumerate(self.model.tie):
            if tie.given("prestress"):
                self._case(tie.case, "tie", i, "case").prestress[i] = float(tie.prestress)
        if not self.cases:
            self._case("default")

    def _point(self, load: Point, index: int, entry: int) -> PointForce:
        place = load.places[entry]
        t = self.locate(place, "load", index, "at", *([entry] if isinstance(load.at, tuple) else []))
        if load.moment and t in self.hinges:
            raise Fault(
                f"{load.moment!r} acts right at a hinge. Move it just to the side that it turns.",
                "load",
                index,
                "moment",
            )
        fx, fy = float(load.fx), float(load.fy)
        if load.tangent or load.normal:
            if self.axis.is_corner(t):
                raise Fault(
                    f"{place!r} is a corner, which has two tangents and two normals. Give fx and fy.",
                    *("load", index, "tangent" if load.tangent else "normal"),
                )
            x, y = loads.to_local(load.tangent, load.normal, -self.axis.at(np.array(t)).slope)
            fx, fy = fx + float(x), fy + float(y)
        return PointForce(t, fx, fy, float(load.moment), index)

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


def _bearing(support: Support, slope: float) -> Springs:
    springs = zip((support.kx, support.ky, support.kr), SUPPORT_TYPES[support.type], strict=True)
    stiffness = tuple((math.inf if held else 0.0) if k is None else float(k) for k, held in springs)
    return Springs(stiffness, slope if support.type in LOCAL_SUPPORTS else math.radians(support.angle))
