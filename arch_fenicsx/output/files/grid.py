"""Files for ParaView: every member as a row of line cells, and each tie or hanger as one."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import meshio
import numpy as np

from ...model.parts import Part
from ...model.structure import Structure
from ...numerics.piecewise import Array
from ...results.curves import Curves
from ...results.modes import Mode
from ...results.positions import coordinates, points_on, sample_points
from ...results.quantities import IN_PLANE, LATERAL
from ...results.records import CaseRecord

CASE_POINTS = 201
# So many points are enough for the fiftieth mode to look smooth.
MODE_POINTS = 401
BUCKLING_NAMES = {IN_PLANE: "buckling", LATERAL: "lateral_buckling"}

# For each member: x, y, s and the quantities along it
CurvesByMember = Mapping[Part, Mapping[str, Array]]


class _Grid:
    """The points of the members and then the ends of the bars, with data at each.

    At a jump a point stands twice, with no cell between. The ties of an arch without a deck are left out.
    """

    def __init__(self, structure: Structure, lengths: Mapping[Part, Array]) -> None:
        """`lengths` has the s of each member's points."""
        self._structure = structure
        self._bars = structure.bars if structure.deck else []
        rows = [np.minimum(part.first + s / structure.axis.length, part.last) for part, s in lengths.items()]
        rows += [np.array([bar.start, bar.end]) for bar in self._bars]
        self._t = np.concatenate(rows)
        # The number of each point's member or bar
        self._owners = np.arange(len(rows)).repeat([len(row) for row in rows])
        self._on_a_bar = self._owners >= len(lengths)
        # Whether each point is the first of two at one place
        self._before = np.append(np.diff(self._t) == 0, False) & ~self._on_a_bar
        self._data: dict[str, Array] = {"s": coordinates(structure, self._t)["s"]}

    def add_case(self, case: CaseRecord, members: CurvesByMember) -> None:
        for plane, results in case.planes.items():
            if plane == IN_PLANE:
                self._add_members(members)
                self._add_bars(case)
            else:
                self._data |= self._sample(results.arch.curves)
            if buckling := case.buckling(plane):
                self.add_modes(BUCKLING_NAMES[plane], buckling.modes)
        self._data["displacement"] = self._vectors(self._data)

    def add_modes(self, name: str, modes: Sequence[Mode]) -> None:
        """Add their displacements as vectors, such as buckling_1 and buckling_2."""
        for number, mode in enumerate(modes, 1):
            self._data[f"{name}_{number}"] = self._vectors(self._sample(mode.shape))

    def _add_members(self, members: CurvesByMember) -> None:
        """Add every quantity. It is 0 on a member that lacks it, and on the bars."""
        names = dict.fromkeys(name for curves in members.values() for name in curves)
        on_bars = np.zeros(2 * len(self._bars))
        for name in names:
            if name not in ("x", "y", "s"):
                on_members = [curves.get(name, np.zeros_like(curves["s"])) for curves in members.values()]
                self._data[name] = np.concatenate([*on_members, on_bars])

    def _add_bars(self, case: CaseRecord) -> None:
        """Give each bar its force as N, and the displacements of its ends."""
        forces = {bar.id: bar.values["force"] for bar in case.in_plane.bars}
        self._data["N"][self._on_a_bar] = np.repeat([forces[bar.id] for bar in self._bars], 2)
        moved = self._sample(case.in_plane.arch.curves)
        for name in ("ux", "uy"):
            self._data[name][self._on_a_bar] = moved[name][self._on_a_bar]

    def _sample(self, curves: Curves) -> dict[str, Array]:
        is_after = self._structure.inward(self._t, ~self._before)
        values = np.where(is_after, curves.series(self._t), curves.series(self._t, "left"))
        return dict(zip(curves.names, values, strict=True))

    def _vectors(self, values: Mapping[str, Array]) -> Array:
        return np.column_stack([values.get(name, np.zeros(len(self._t))) for name in ("ux", "uy", "uz")])

    def write(self, path: Path) -> None:
        starts = np.flatnonzero((np.diff(self._owners) == 0) & ~self._before[:-1])
        where = coordinates(self._structure, self._t)
        points = np.column_stack([where["x"], where["y"], np.zeros(len(self._t))])
        cells = [("line", np.column_stack([starts, starts + 1]))]
        # The arch is 0 and the deck is 1. Then come the columns, the ties and the hangers.
        members = {"member": [self._owners[starts]]} if self._structure.deck else None
        meshio.write(path, meshio.Mesh(points, cells, point_data=self._data, cell_data=members))


def member_curves(case: CaseRecord) -> CurvesByMember:
    """Return the curves of every member in the plane, which the CSV files of a case have too."""
    return {
        member.part: member.along(points_on(case.structure, member.part, CASE_POINTS))
        for member in case.in_plane.members
    }


def write_case(path: Path, case: CaseRecord, members: CurvesByMember) -> None:
    grid = _Grid(case.structure, {part: curves["s"] for part, curves in members.items()})
    grid.add_case(case, members)
    grid.write(path)


def write_modes(path: Path, name: str, modes: Sequence[Mode]) -> None:
    structure = modes[0].shape.structure
    lengths = {}
    for part in structure.parts:
        t = sample_points(structure, points_on(structure, part, MODE_POINTS), np.empty(0), part)
        lengths[part] = coordinates(structure, t)["s"]
    grid = _Grid(structure, lengths)
    grid.add_modes(name, modes)
    grid.write(path)
