"""A model as understood: every position found on the axis, and every name matched."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..errors import quote, suggest
from ..piecewise import Array
from . import loads
from . import warnings as doubts
from .axis import Points, Side, make_axis
from .bridge import Bridge
from .combinations import read_combinations
from .elements import ElementId
from .faults import Fault
from .lateral.bracing import Bracing
from .loads.cases import Cases
from .parts import SHORTEST_CHORD, ArchPart, Part
from .reading import written
from .reading.units import GRAVITY
from .schema import Bedding, Support, TieBar
from .sections.cross_section import CrossSection, Properties
from .sections.warnings import section_warnings
from .strength import Checks
from .supports import PlacedSupport, Tie, springs_of
from .tables import Tables
from .track import Track

SIDES = ("left", "right")

# Every case and combination has a curve between every two positions, so their product bounds the memory.
MAX_WORK = 300_000
# An imperfection above this share of the arc is a slip, such as millimetres in a file of metres.
LARGEST_IMPERFECTION = 0.1

GROUND_SIDES = {"both": 0, "outer": 1, "inner": -1}


class Bed(NamedTuple):
    start: float
    end: float
    normal: float
    tangent: float
    side: int  # 0 if it pushes and pulls; 1 for ground on the outer face, −1 on the inner


class Structure:
    """Checks all that no single table can.

    `axis`, `section`, `hinges`, `stations` and `locate` are the arch's.
    """

    def __init__(self, model: Tables) -> None:
        self.model = model
        values = list(written.written_values(model))
        self.has_units = written.has_units(values)
        self._unit = " m" if self.has_units else ""
        self.axis = make_axis(model.arch, self._unit)
        arch = self.arch = ArchPart(self.axis, self._unit, alone=model.deck is None)
        self.locate = arch.locate
        self.hinges = arch.hinges = self._hinges()
        self.section = arch.section = CrossSection(model.section, arch, "section")
        arch.material = model.material
        self.ties = [self._tie(tie, i) for i, tie in enumerate(model.tie)]
        self.beds = [self._bed(bedding, i) for i, bedding in enumerate(model.bedding)]

        bridge = Bridge(model, arch)
        self.parts, self.deck, self.columns, self.links = (
            bridge.parts,
            bridge.deck,
            bridge.parts[2:],
            bridge.links,
        )
        self.hangers, self.inner_supports = [hanger for hanger, _, _ in bridge.hangers], bridge.supports
        # The ties and then the hangers, and the same for their tables and their names
        self.bars = self.ties + self.hangers
        self.bar_tables = [bar.table for bar in self.bars]
        self.bar_names = [str(bar.id) for bar in self.bars]
        self.supports = model.supports.left, model.supports.right or Support(type="free")
        self.bearings = [springs_of(*end) for end in zip(self.supports, self.axis.slopes, strict=True)]
        self.all_supports = [
            PlacedSupport(
                ElementId(side), ("supports", side), float(end), self.supports[end], self.bearings[end]
            )
            for end, side in enumerate(SIDES)
        ] + bridge.supports
        bridge.check_supports(self.all_supports)
        self._check_theory()
        self._check_imperfection()

        self.gravity: float | None = model.analysis.gravity or (GRAVITY if self.has_units else None)
        cases = Cases(model, self.parts, self._unit_weight)
        paths = [*(("tie", i) for i in range(len(self.ties))), *(("hanger", i) for _, _, i in bridge.hangers)]
        cases.place(self.all_supports, list(zip(self.bars, self.bar_tables, paths, strict=True)))
        self.cases = cases.by_name
        self.combinations = read_combinations(model, list(self.cases))
        self.mass_case = self._mass_case()
        self.densities = {part: self._density(part) for part in self.parts}
        self.density = self.densities[arch]
        # Whether its lateral buckling is checked, and what holds it if it is analysed out of the plane at all
        self.checks_laterally = bool(model.lateral or model.brace)
        self.bracing: Bracing | None = None
        if self.checks_laterally or any(load.is_lateral for load in model.load):
            self.bracing = Bracing(model, self.parts, self.all_supports, self.links)
        self.checks = Checks(model, self.parts, list(zip(self.bars, self.bar_tables, strict=True)))
        self._check_size()
        self.track = Track(self.deck or arch, model.traffic)
        self.stations = arch.stations = [
            self.locate(place, "output", "at", i) for i, place in enumerate(model.output.at)
        ]
        if deck := self.deck:
            deck.stations = [
                deck.locate(place, "output", "deck", i) for i, place in enumerate(model.output.deck)
            ]
        # Likely slips in the file, and those that matter only where the load cases count
        self.warnings = list(self._doubts(list(written.slips(values, self.axis.length))))
        self.case_warnings = list(self._doubts_about_cases())

    @property
    def noun(self) -> str:
        """What a message calls it."""
        return "bridge" if self.deck else "arch"

    @cached_property
    def _lasts(self) -> Array:
        return np.array([part.last for part in self.parts[:-1]])

    def checks_at(self, t: Array, side: Side = "right") -> Array:
        """The weights (faces, forces, *t.shape) of the checks, on any member."""
        return self.by_part(t, lambda part, t: self.checks.weights(part, t, side))

    def factors_of(self, name: str) -> dict[str, float]:
        """Those on the cases that make up a case, or a combination without choices."""
        return {name: 1.0} if name in self.cases else self.combinations[name].fixed

    def slack(self, forces: Sequence[float]) -> list[bool]:
        """Whether each bar is, with these forces."""
        return [
            table.tension_only and force <= 0 for table, force in zip(self.bar_tables, forces, strict=True)
        ]

    def part_at(self, t: float) -> Part:
        return self.parts[int(self._lasts.searchsorted(t))]

    def by_part(self, t: Array, function: Callable[[Part, Array], Any]) -> Array:
        """What a function of a member and of some t on it gives, at these t on any.

        They are its last axes.
        """
        if len(self.parts) == 1:
            return np.asarray(function(self.arch, t))
        flat = np.ravel(t)
        owners = self._lasts.searchsorted(flat)
        order = owners.argsort(kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(owners[order])) + 1)
        values = np.concatenate(
            [function(self.parts[owners[own].max(initial=0)], flat[own]) for own in groups], axis=-1
        )
        result = np.empty_like(values)
        result[..., order] = values
        return result.reshape(values.shape[:-1] + np.shape(t))

    def at(self, t: Array, side: Side = "right") -> Points:
        """The points at t, on any member."""
        if len(self.parts) == 1:
            return self.axis.at(t, side)
        return Points(*self.by_part(t, lambda part, t: part.axis.at(t, side)))

    def sample(self, t: Array, side: Side = "right") -> tuple[Points, Properties]:
        """The same, with the section there. Among several members, a property that one lacks is 0."""
        if len(self.parts) == 1:
            return self.arch.sample(t, side)

        def both(part: Part, t: Array) -> list[Array]:
            points, section = part.sample(t, side)
            return [*points, *(0 * t if each is None else each for each in section)]

        values = self.by_part(t, both)
        return Points(*values[: len(Points._fields)]), Properties(*values[len(Points._fields) :])

    def inward(self, t: Array, right: Array) -> Array:
        """Whether to take the side after each t: as asked, but at a member's end always the inner side."""
        firsts, lasts = np.array([[part.first, part.last] for part in self.parts]).T
        return (right | np.isin(t, firsts)) & ~np.isin(t, lasts)

    def _check_size(self) -> None:
        loads, positions = (
            len(self.cases) + len(self.combinations),
            sum(part.positions for part in self.parts),
        )
        if loads * positions > MAX_WORK:
            raise Fault(
                f"{loads:,} cases and combinations times {positions:,} positions is past the limit of "
                f"{MAX_WORK:,}.",
                "load",
            )

    def _doubts(self, slips: list[str]) -> Iterator[str]:
        model = self.model
        yield from slips
        if self.has_units and not slips:
            for part in {part.material_path: part for part in self.parts}.values():
                yield from doubts.about_material(part.material, self.densities[part], part.material_path)
        yield from section_warnings(self.parts, model.analysis.theory)
        yield from (wrong_face := list(doubts.about_faces(model, self.axis)))
        yield from doubts.about_dry_fills(model.load, self.axis, self.locate)
        if not wrong_face:
            yield from doubts.about_uplift(model.load, self.axis, self.locate)
        yield from doubts.about_signs(model.load)
        yield from doubts.about_axles(model.traffic)
        yield from doubts.about_spread(model.traffic)

    def _doubts_about_cases(self) -> Iterator[str]:
        if self.checks:
            yield from self.checks.doubts(self.bar_names)
        yield from doubts.about_idle_keys(self.model)
        if self.combinations:
            used = {case for combination in self.combinations.values() for case in combination.cases}
            yield from doubts.about_unused_cases(self.cases, used | {self.mass_case or ""})
            yield from doubts.about_cases_named_twice(self.combinations.values())
        if self.mass_case in self.combinations and self.combinations[self.mass_case].has_traffic:
            yield f"analysis.mass: the traffic of '{self.mass_case}' has no one place, and is left out."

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
        length = float(np.hypot(x[1] - x[0], y[1] - y[0]))
        if length <= SHORTEST_CHORD * self.axis.length:
            raise Fault(
                f"the tie has no length: from ({tie.from_!r}) and to ({tie.to!r}) are the same point.",
                *("tie", index, "to"),
            )
        stiffness = (tie.E or self.model.material.E) * tie.area
        return Tie(ElementId("tie", index + 1), tie, ends[0], ends[1], float(tie.area), stiffness, length)

    def _bed(self, bedding: Bedding, index: int) -> Bed:
        start, end = loads.extent(bedding, self.locate, "bedding", index)
        return Bed(start, end, float(bedding.normal), float(bedding.tangent), GROUND_SIDES[bedding.side])

    def _check_imperfection(self) -> None:
        for key, table in (("analysis", self.model.analysis), ("lateral", self.model.lateral)):
            if table and (size := table.imperfection) and size > LARGEST_IMPERFECTION * self.axis.length:
                raise Fault(
                    f"{size!r} is more than {LARGEST_IMPERFECTION:g} of the arc length, "
                    f"{self.axis.length:.4g}{self._unit}.",
                    *(key, "imperfection"),
                )

    def _need_gravity(self, purpose: str) -> float:
        if self.gravity is None:
            raise Fault(f"this is missing: a file without units needs it {purpose}.", "analysis", "gravity")
        return self.gravity

    def _unit_weight(self, part: Part) -> float:
        material = part.material
        if material.unit_weight is not None:
            return material.unit_weight
        if material.density is None:
            raise Fault(
                "this is missing: self-weight needs unit_weight or density.",
                *part.material_path,
                "unit_weight",
            )
        return material.density * self._need_gravity("to turn material.density into self-weight")

    def _density(self, part: Part) -> float | None:
        material, needed = part.material, self.model.vibrates
        density = material.density
        if material.unit_weight is not None and (needed or self.gravity):
            density = material.unit_weight / self._need_gravity("to turn material.unit_weight into mass")
        if needed and density is None:
            raise Fault(
                "this is missing: frequencies need density or unit_weight.", *part.material_path, "density"
            )
        weightless = not any(each.material.density or each.material.unit_weight for each in self.parts)
        if needed and weightless and self.mass_case is None:
            key = material.given("density", "unit_weight")[0]
            raise Fault(
                "with 0, and no analysis.mass, there is no mass to vibrate.", *part.material_path, key
            )
        return None if density is None else float(density)

    def _mass_case(self) -> str | None:
        if (name := self.model.analysis.mass) is None:
            return None
        names = {known.casefold(): known for known in [*self.cases, *self.combinations]}
        if name.casefold() not in names:
            advice = suggest(name, names.values())
            raise Fault(f"{quote(name)} is no load case or combination.{advice}", "analysis", "mass")
        if (combination := self.combinations.get(names[name.casefold()])) and combination.terms:
            raise Fault(
                f"{quote(name)} leaves choices open, and the mass must be one. Name another.",
                "analysis",
                "mass",
            )
        self._need_gravity("to turn the loads of analysis.mass into mass")
        return names[name.casefold()]

    def _check_theory(self) -> None:
        if self.model.analysis.theory != "timoshenko":
            return
        why = 'this is missing: the theory "timoshenko" needs {}. "euler-bernoulli" does not.'
        for part in self.parts:
            if not part.material.given("nu", "G"):
                raise Fault(why.format("nu or G"), *part.material_path, "nu")
            if not part.section.table.given("shape", "shear_area"):
                raise Fault(why.format("it"), *part.section_path, "shear_area")
