"""Files for ParaView: every member as a row of line cells, and each tie or hanger as one."""

from collections.abc import Sequence
from pathlib import Path

import meshio
import numpy as np

from ..model.parts import Part
from ..model.structure import Structure
from ..piecewise import Array
from ..results.cases import Result
from ..results.curves import Curves
from ..results.modes import Mode
from ..results.positions import coordinates, points_on, sample_points

# Enough for the fiftieth mode to look smooth
MODE_POINTS = 401


class _Grid:
    """At a jump a point stands twice, with no cell between. The bars' ends come last."""

    def __init__(self, structure: Structure, lengths: dict[Part, Array]) -> None:
        """`lengths` has the s of each member's points."""
        self._structure, self._lengths = structure, lengths
        on_members = [
            np.minimum(part.first + s / structure.axis.length, part.last) for part, s in lengths.items()
        ]
        rows = [*on_members, *(np.array([bar.start, bar.end]) for bar in self._bars)]
        self.t, self._owners = np.concatenate(rows), np.arange(len(rows)).repeat([len(row) for row in rows])
        # Whether each point is the first of two at one place
        self._before = np.append(np.diff(self.t) == 0, False) & (self._owners < len(lengths))
        self.data: dict[str, Array] = {"s": coordinates(structure, self.t)["s"]}

    @property
    def _bars(self) -> list:
        """The ties of an arch without a deck are left out."""
        return self._structure.bars if self._structure.deck else []

    def sample(self, curves: Curves) -> dict[str, Array]:
        after = self._structure.inward(self.t, ~self._before)
        values = np.where(after, curves.series(self.t), curves.series(self.t, "left"))
        return dict(zip(curves.names, values, strict=True))

    def add_modes(self, name: str, modes: Sequence[Mode]) -> None:
        """As the vectors buckling_1, buckling_2 and so on."""
        for number, mode in enumerate(modes, 1):
            self.data[f"{name}_{number}"] = self.vectors(self.sample(mode.shape))

    def vectors(self, values: dict[str, Array]) -> Array:
        return np.column_stack([values.get(name, np.zeros(len(self.t))) for name in ("ux", "uy", "uz")])

    def add_members(self, members: dict[Part, dict[str, Array]], forces: Sequence[float]) -> None:
        """What a member lacks is 0. A bar has only its force, as N."""
        for name in dict.fromkeys(
            name for curves in members.values() for name in curves if name not in ("x", "y", "s")
        ):
            own = [curves.get(name, 0 * curves["s"]) for curves in members.values()]
            bars = np.repeat(forces[: len(self._bars)], 2) * (name == "N")
            self.data[name] = np.concatenate([*own, bars])

    def write(self, path: Path) -> None:
        starts = np.flatnonzero((np.diff(self._owners) == 0) & ~self._before[:-1])
        where = coordinates(self._structure, self.t)
        points = np.column_stack([where["x"], where["y"], np.zeros(len(self.t))])
        cells = [("line", np.column_stack([starts, starts + 1]))]
        # 0 for the arch, 1 for the deck, and then the columns, the ties and the hangers
        members = {"member": [self._owners[starts]]} if self._structure.deck else None
        meshio.write(path, meshio.Mesh(points, cells, point_data=self.data, cell_data=members))


def write_case(path: Path, result: Result, members: dict[Part, dict[str, Array]]) -> None:
    """`members` has the result's curves along each."""
    grid = _Grid(result._structure, {part: curves["s"] for part, curves in members.items()})
    grid.add_members(members, [bar["force"] for bar in result.ties + result.hangers])
    moved = grid.sample(result._curves)
    on_members = sum(len(curves["s"]) for curves in members.values())
    for name in ("ux", "uy"):
        grid.data[name][on_members:] = moved[name][on_members:]
    grid.add_modes("buckling", result._stability.modes if result._stability else ())
    if lateral := result.lateral:
        grid.data |= grid.sample(lateral._curves)
        grid.add_modes("lateral_buckling", lateral._stability.modes if lateral._stability else ())
    grid.data["displacement"] = grid.vectors(grid.data)
    grid.write(path)


def write_modes(path: Path, name: str, modes: Sequence[Mode]) -> None:
    structure = modes[0].shape.structure
    t = {
        part: sample_points(structure, points_on(structure, part, MODE_POINTS), np.empty(0), part)
        for part in structure.parts
    }
    grid = _Grid(structure, {part: coordinates(structure, own)["s"] for part, own in t.items()})
    grid.add_modes(name, modes)
    grid.write(path)
