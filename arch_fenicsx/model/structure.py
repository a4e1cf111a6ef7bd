"""A model as understood: every position found on the axis, and every name matched."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import quote, suggest
from ..numerics.piecewise import Array
from .axis import Points, Side, make_axis
from .axis.wave import Wave
from .bridge import Bridge
from .elements import ElementId
from .faults import Fault
from .input_warnings import case_warnings, file_warnings
from .lateral.bracing import Bracing, check_held_arch
from .limits import deflection_limits
from .loads import extent
from .loads.cases import load_cases
from .masonry import about_masonry, check_masonry, rising_load
from .mass import densities_of, need_gravity
from .named_factors import read_combinations
from .parts import SHORTEST_CHORD, ArchPart, Part
from .reading import written
from .reading.units import GRAVITY
from .schema import Bedding, Support, TieBar, entries
from .sections.cross_section import CrossSection, Properties
from .strength import Checks
from .supports import Bed, PlacedSupport, Tie, springs_of
from .tables import Tables, load_models
from .track import Track

SIDES = ("left", "right")

# Every case and combination has a curve between every two positions, so their product bounds the memory.
MAX_WORK = 300_000
# An imperfection above this share of the arc is a slip, such as millimetres in a file of metres.
LARGEST_IMPERFECTION = 0.1

GROUND_SIDES = {"both": 0, "outer": 1, "inner": -1}


class Structure:
    """This places a model's tables on its members, and checks all that no single table can.

    `axis`, `section`, `hinges`, `stations`, `density` and `locate` are those of the arch.
    """

    def __init__(self, model: Tables) -> None:
        check_masonry(model)
        self.model = model
        values = list(written.written_values(model))
        self.has_units = written.has_units(values)
        self.gravity = model.analysis.gravity
        if self.gravity is None and self.has_units:
            self.gravity = GRAVITY

        self.arch = self._arch()
        self.axis = self.arch.axis
        self.section = self.arch.section
        self.hinges = self.arch.hinges
        self.locate = self.arch.locate
        self.ties = [self._tie(table, index) for index, table in enumerate(model.tie)]
        self.beds = [self._bed(table, index) for index, table in enumerate(model.bedding)]

        bridge = Bridge(model, self.arch)
        self.parts = bridge.parts
        self.deck = bridge.deck
        self.columns = bridge.columns
        self.links = bridge.links
        self.hangers = bridge.hangers
        self.bars = self.ties + self.hangers

        ends = self._end_supports()
        self.supports = [support.table for support in ends]
        self.bearings = [support.springs for support in ends]
        self.inner_supports = bridge.supports
        self.all_supports = ends + self.inner_supports
        bridge.check_supports(self.all_supports)
        self._check_theory()
        self._check_imperfection()
        self.waves = self._waves()

        self.cases = load_cases(model, self.parts, self.all_supports, self.bars, self.gravity)
        # The member that any traffic runs on, and each load model on it
        self.carrier = self.deck or self.arch
        self.tracks = [Track(self.carrier, table, path) for table, path in load_models(model)]
        self.combinations = read_combinations(model, list(self.cases), self.tracks)
        self.deflection_limits = deflection_limits(model, self.arch, self.combinations)
        self.rising = rising_load(model, list(self.cases))
        self.mass_case = self._mass_case()
        self.densities = densities_of(self.parts, self.gravity, model.vibrates, self.mass_case is not None)
        self.density = self.densities[self.arch]

        # Whether the arch is held sideways and against twist all along
        self.is_held_laterally = bool(model.lateral and model.lateral.held)
        # Whether lateral buckling is checked. Loads out of the plane need the bracing even if it is not.
        self.checks_laterally = bool(model.lateral or model.brace)
        if self.is_held_laterally:
            check_held_arch(model)
            self.checks_laterally = bool(self.columns)
        self.bracing: Bracing | None = None
        if self.checks_laterally or any(load.is_lateral for load in model.load):
            self.bracing = Bracing(model, self.arch, self.columns, self.all_supports, self.links)
        self.checks = Checks(model, self.parts, self.bars)
        self._check_size()
        self._place_stations()
        self.stations = self.arch.stations

        self.warnings = [*file_warnings(self, values), *about_masonry(model)]
        self.case_warnings = list(case_warnings(self))

    @property
    def load_notes(self) -> list[str]:
        """Return what the results should say of the loads, each note once."""
        has_other_elements = bool(self.bars or self.deck)
        notes = (note for load in self.model.load for note in load.notes(has_other_elements))
        return list(dict.fromkeys(notes))

    @property
    def unused_tracks(self) -> list[Track]:
        """Return the load models that no combination has a factor for. Without combinations, all are used."""
        if not self.combinations:
            return []
        used = {track for combination in self.combinations.values() for track in combination.tracks}
        return [track for track in self.tracks if track not in used]

    @property
    def noun(self) -> str:
        """Return what a message calls it."""
        return "bridge" if self.deck else "arch"

    def checked_laterally(self) -> "Structure":
        """Return the same structure as an empty [lateral] would make it. It may lack a key for that."""
        braced = copy.copy(self)
        braced.bracing = Bracing(self.model, self.arch, self.columns, self.all_supports, self.links)
        braced.checks_laterally = True
        return braced

    def without_bracing(self) -> "Structure":
        """Return the same structure, to be analysed in its plane alone."""
        flat = copy.copy(self)
        flat.bracing = None
        flat.checks_laterally = False
        return flat

    def factors_of(self, name: str) -> dict[str, float]:
        """Return the factors on the cases that make up a case, or a combination without choices."""
        if name in self.cases:
            return {name: 1.0}
        return self.combinations[name].fixed

    def slack(self, forces: Sequence[float]) -> list[bool]:
        """Tell whether each bar is slack, if the bars have these forces."""
        return [bar.table.tension_only and force <= 0 for bar, force in zip(self.bars, forces, strict=True)]

    @cached_property
    def _boundaries(self) -> Array:
        """Return the last t of every member that another follows."""
        return np.array([part.last for part in self.parts[:-1]])

    def part_at(self, t: float) -> Part:
        return self.parts[int(self._boundaries.searchsorted(t))]

    def by_part(self, t: Array, function: Callable[[Part, Array], Any]) -> Array:
        """Evaluate a function of a member and of some t on it, at these t on any members.

        The last axes of the result are those of t.
        """
        if len(self.parts) == 1:
            return np.asarray(function(self.arch, t))
        flat = np.ravel(t)
        owners = self._boundaries.searchsorted(flat)
        order = owners.argsort(kind="stable")
        pieces = []
        for group in np.split(order, np.flatnonzero(np.diff(owners[order])) + 1):
            owner = owners[group].max(initial=0)  # Without any t, the arch gives the result's shape.
            pieces.append(function(self.parts[owner], flat[group]))
        values = np.concatenate(pieces, axis=-1)
        result = np.empty_like(values)
        result[..., order] = values
        return result.reshape(values.shape[:-1] + np.shape(t))

    def at(self, t: Array, side: Side = "right") -> Points:
        """Return the points at t, on any members."""
        if len(self.parts) == 1:
            return self.axis.at(t, side)
        return Points(*self.by_part(t, lambda part, t: part.axis.at(t, side)))

    def sample(self, t: Array, side: Side = "right") -> tuple[Points, Properties]:
        """Return the points and the sections at t. Among several members, a property that one lacks is 0."""
        if len(self.parts) == 1:
            return self.arch.sample(t, side)

        def stacked(part: Part, t: Array) -> list[Array]:
            points, section = part.sample(t, side)
            properties = [0 * t if values is None else values for values in section]
            return [*points, *properties]

        values = self.by_part(t, stacked)
        count = len(Points._fields)
        return Points(*values[:count]), Properties(*values[count:])

    def checks_at(self, t: Array, side: Side = "right") -> Array:
        """Return the weights of the checks on any members, with the shape (faces, forces, *t.shape)."""
        return self.by_part(t, lambda part, t: self.checks.weights(part, t, side))

    def inward(self, t: Array, right: Array) -> Array:
        """Tell whether to take the side after each t: as asked, but at a member's end the inner side."""
        is_first = np.isin(t, [part.first for part in self.parts])
        is_last = np.isin(t, [part.last for part in self.parts])
        return (right | is_first) & ~is_last

    def _arch(self) -> ArchPart:
        model = self.model
        unit = " m" if self.has_units else ""
        arch = ArchPart(make_axis(model.arch, unit, model.section), unit, alone=model.deck is None)
        arch.hinges = self._hinges(arch)
        arch.section = CrossSection(model.section, arch, "section")
        arch.material = model.material
        return arch

    def _hinges(self, arch: ArchPart) -> list[float]:
        hinges: list[float] = []
        for place, path in entries(self.model.arch.hinges, "arch", "hinges"):
            t = arch.locate(place, *path)
            is_end = t in (arch.first, arch.last)
            if is_end and arch.axis.closed:
                raise Fault(
                    f"{place!r} is where the ring's ends are rigidly joined. Start the ring elsewhere.", *path
                )
            if is_end:
                raise Fault(f'{place!r} is at an end. A hinge there is the support "pinned".', *path)
            if t in hinges:
                raise Fault(f"there is already a hinge at {place!r}.", *path)
            hinges.append(t)
        return sorted(hinges)

    def _tie(self, table: TieBar, index: int) -> Tie:
        path = ("tie", index)
        start, end = sorted([self.locate(table.from_, *path, "from"), self.locate(table.to, *path, "to")])
        ends = self.axis.at(np.array([start, end]))
        length = np.hypot(np.diff(ends.x), np.diff(ends.y)).item()
        if length <= SHORTEST_CHORD * self.axis.length:
            raise Fault(
                f"the tie has no length: from ({table.from_!r}) and to ({table.to!r}) are the same point.",
                *path,
                "to",
            )
        modulus = table.E or self.model.material.E
        return Tie(
            id=ElementId("tie", index + 1),
            table=table,
            table_path=path,
            start=start,
            end=end,
            area=float(table.area),
            stiffness=modulus * table.area,
            length=length,
        )

    def _bed(self, table: Bedding, index: int) -> Bed:
        start, end = extent(table, self.locate, "bedding", index)
        return Bed(start, end, float(table.normal), float(table.tangent), GROUND_SIDES[table.side])

    def _end_supports(self) -> list[PlacedSupport]:
        """Return the left support and the right one, which is free in a ring."""
        tables = [self.model.supports.left, self.model.supports.right or Support(type="free")]
        return [
            PlacedSupport(ElementId(side), ("supports", side), t, table, springs_of(table, slope))
            for side, t, table, slope in zip(SIDES, (0.0, 1.0), tables, self.axis.slopes, strict=True)
        ]

    def _place_stations(self) -> None:
        output = self.model.output
        on_arch = entries(output.at, "output", "at")
        self.arch.stations = [self.locate(place, *path) for place, path in on_arch]
        if self.deck:
            on_deck = entries(output.deck, "output", "deck")
            self.deck.stations = [self.deck.locate(place, *path) for place, path in on_deck]

    def _mass_case(self) -> str | None:
        """Return the case or combination that `analysis.mass` names, in its own spelling."""
        asked = self.model.analysis.mass
        if asked is None:
            return None
        spellings = {name.casefold(): name for name in [*self.cases, *self.combinations]}
        name = spellings.get(asked.casefold())
        if name is None:
            advice = suggest(asked, spellings.values())
            raise Fault(f"{quote(asked)} is no load case or combination.{advice}", "analysis", "mass")
        if name in self.combinations and self.combinations[name].terms:
            raise Fault(
                f"{quote(asked)} leaves choices open, and the mass must be one. Name another.",
                "analysis",
                "mass",
            )
        need_gravity(self.gravity, "to turn the loads of analysis.mass into mass")
        return name

    def _check_theory(self) -> None:
        if self.model.analysis.theory != "timoshenko":
            return
        why = 'this is missing: the theory "timoshenko" needs {}. "euler-bernoulli" does not.'
        for part in self.parts:
            if not part.material.given("nu", "G"):
                raise Fault(why.format("nu or G"), *part.material_path, "nu")
            if not part.section.table.given("shape", "shear_area"):
                raise Fault(why.format("it"), *part.section_path, "shear_area")

    def _check_imperfection(self) -> None:
        sizes = {"analysis": self.model.analysis.imperfection}
        if self.model.lateral:
            sizes["lateral"] = self.model.lateral.imperfection
        for table, size in sizes.items():
            if size and size > LARGEST_IMPERFECTION * self.axis.length:
                raise Fault(
                    f"{size!r} is more than {LARGEST_IMPERFECTION:g} of the arc length, "
                    f"{self.axis.length:.4g}{self.arch.unit}.",
                    table,
                    "imperfection",
                )

    def _waves(self) -> list[Wave]:
        """Return the shapes of the imperfection in the plane, if the model gives them."""
        asked = self.model.analysis
        if not asked.imperfection:
            return []
        waves = [Wave(self.axis, count) for count in dict.fromkeys(asked.imperfection_waves or ())]
        for wave in waves:
            wave.check(asked.imperfection, "analysis", "imperfection_waves")
        return waves

    def _check_size(self) -> None:
        loads = len(self.cases) + len(self.combinations)
        positions = sum(part.positions for part in self.parts)
        if loads * positions > MAX_WORK:
            raise Fault(
                f"{loads:,} cases and combinations times {positions:,} positions is past the limit of "
                f"{MAX_WORK:,}.",
                "load",
            )
