"""The shapes of imperfection with which each placement of a combination is solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...model.combinations import Choice
from ...model.elements import ElementId
from ...results.bows import FIRST_MODE, Bow
from ...results.stability import SAFE
from ..combinations import Combinations
from ..deformed.case import DeformedCase, Imperfection
from ..deformed.imperfection import with_both_signs
from ..deformed.own_bows import joined, members_to_bow, modes_to_bow, own_shapes
from ..deformed.waves import wave_shapes
from ..destabilising.choices import Destabiliser
from ..stability.check import TOLERANCE
from ..traffic.placement import Placement
from .nearby import with_imperfections
from .own_meshes import OwnMeshes


@dataclass(frozen=True)
class _Slender:
    """The members whose own factor may fall below `SAFE`, under some placement of one choice."""

    # If there is only one, and its mode is the first of all, it needs no shape besides that.
    only: ElementId | None = None
    members: Sequence[ElementId] = ()
    # A member's mode under the placement that compresses it most, if it is slender there
    most_compressed: Mapping[ElementId, Imperfection] = field(default_factory=dict)


class Bows:
    """Gives each combination the model's waves, or else the first mode under each placement."""

    def __init__(self, combinations: Combinations) -> None:
        self._combinations = combinations
        self._arch = combinations.arch
        asked = self._arch.structure.model.analysis
        self._large = asked.order == 2
        self.is_perfect = not asked.imperfection
        self._waves = wave_shapes(self._arch)
        # A mode and the equilibrium that it shapes need the same mesh.
        self.meshes = OwnMeshes(self._arch)

    def of(self, combination: int) -> list[Bow]:
        """Return the names of a combination's shapes, which are the same under every placement."""
        return [wave.bow for wave in self._waves] or [FIRST_MODE]

    def cases(self, combination: int, placement: Placement) -> dict[Bow, list[DeformedCase]]:
        """Return for each name the case with both signs, or only the perfect one. Names may share a list."""
        loads = self._combinations.loads(combination, placement)
        if self.is_perfect:
            return {FIRST_MODE: [DeformedCase(self._arch, loads, self._large)]}
        if self._waves:
            return {wave.bow: with_both_signs(self._arch, loads, [wave]) for wave in self._waves}
        label = self._combinations.choices[combination].label
        return {FIRST_MODE: with_imperfections(self._arch, label, loads, self.meshes)}


class BowsOfEveryMember(Bows):
    """Also gives each member its own first mode, if some placement brings that factor below `SAFE`.

    Such a member keeps a bow under the other placements too. So its forces change smoothly with the traffic,
    and the lines of a state without traffic lead to the placement that makes it slender.
    """

    def __init__(self, combinations: Combinations, destabiliser: Destabiliser | None) -> None:
        """Only the choices with traffic need a `destabiliser`."""
        super().__init__(combinations)
        self._destabiliser = destabiliser
        self._slender = [self._find_slender(choice) for choice in combinations.choices]

    def of(self, combination: int) -> list[Bow]:
        own = [Bow(member=member) for member in self._slender[combination].members]
        return [*super().of(combination), *own]

    def cases(self, combination: int, placement: Placement) -> dict[Bow, list[DeformedCase]]:
        asked = super().cases(combination, placement)
        any_case = next(iter(asked.values()))[0]
        shapes = [case.imperfection for case, *_ in asked.values() if case.imperfection]
        shapes = joined(shapes, self._own_shapes(combination, placement))
        only = self._slender[combination].only
        if only and shapes and shapes[0].factor < SAFE:
            shapes = [replace(shapes[0], bow=Bow(member=only))]
        cases = {shape.bow: with_both_signs(self._arch, any_case.case, [shape]) for shape in shapes}
        # A name without a shape of its own here shares the first.
        first = next(iter(cases.values()), [any_case])
        return {bow: cases.get(bow, first) for bow in self.of(combination)}

    def _own_shapes(self, combination: int, placement: Placement) -> list[Imperfection]:
        """Return the slender members' shapes.

        The mode of the arch or the deck drifts with the traffic. A column's hardly does, and is found once.
        """
        slender = self._slender[combination]
        choice = self._combinations.choices[combination]
        known = slender.most_compressed
        drifting = [member for member in slender.members if member not in known or member.kind != "column"]
        shapes = list(known.values())
        if drifting and any(choice.traffic):
            shapes += own_shapes(self._combinations.preload(choice, placement), drifting)
        return list({shape.bow: shape for shape in shapes}.values())

    def _find_slender(self, choice: Choice) -> _Slender:
        candidates = members_to_bow(self._arch.structure)
        if not candidates:
            return _Slender()
        preloads = [self._combinations.preload(choice, Placement())] if not any(choice.traffic) else []
        if self._destabiliser and any(choice.traffic):
            preloads = self._destabiliser.most_severe(choice)
        modes = [mode for preload in preloads for mode in modes_to_bow(preload, TOLERANCE)]
        members = {mode.member for mode in modes}
        if len(members) == 1 and not self._waves and all(mode.comes_first for mode in modes):
            return _Slender(only=members.pop())
        slender = [member for member in candidates if member in members]
        return _Slender(members=slender, most_compressed=self._most_compressed(choice, slender))

    def _most_compressed(self, choice: Choice, members: Sequence[ElementId]) -> dict[ElementId, Imperfection]:
        """Return each member's mode where it is most compressed. A sway is taken with the arch."""
        structure = self._arch.structure
        parts = {part.id: part for part in structure.parts}
        by_placement: dict[Placement, list[ElementId]] = {}
        for member in members:
            placement = Placement()
            if self._destabiliser and any(choice.traffic):
                placement = self._destabiliser.most_compressing(choice, parts.get(member, structure.arch))
            by_placement.setdefault(placement, []).append(member)
        shapes = {}
        for placement, own in by_placement.items():
            preload = self._combinations.preload(choice, placement)
            for shape in own_shapes(preload, own):
                assert shape.bow.member is not None
                shapes[shape.bow.member] = replace(shape, breakpoints=preload.breakpoints)
        return shapes
