"""The work that a preload does in a fixed mode, and its influence line.

The work is the numerator of the inverse of the buckling factor. By reciprocity, its influence line is the
deflection under imposed strains that equal its weights on the forces.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...dpg.frame import packed
from ...dpg.loading import Loading
from ...dpg.meshes import Mesh, first_mesh
from ...fields import by_field
from ...forms.arch import Load
from ...model.loads import LoadCase
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import merged
from ...studies.loaded import LOOSE_DEGREE, SAME_NODE
from ...studies.static import Statics
from ..stability.preload import SolvedPreload
from ..traffic.curve_line import CurveLine
from ..traffic.unit_load import UnitLoad

# The line only steers a search. Its mesh is made for this accuracy, and what lies below it is noise.
ACCURACY = 1e-4
# A line below this share of the imposed strains is nothing but round-off.
NOTHING = 1e-9


class Work(NamedTuple):
    """The weights of the work on what a preload holds, in the scaled variables. Compression does work."""

    # The weights on n, q and m at some t, as the strains that do work on those forces
    strains: Callable[[Array], Load]
    # The points between which they are smooth
    nodes: Array
    # The weight on each bar's force
    bars: Array
    # The work of a downward unit force at some t, for standing on a face and not on the axis
    on_face: Callable[[Array], Array] | None = None


def influence_line(work: Work, preload: SolvedPreload, unit: UnitLoad) -> CurveLine:
    """Return the work that a further downward force adds to this preload's, wherever it stands.

    Only the ground and the bars that the preload holds in contact take part.
    """
    arch = preload.arch
    frame = preload.frame_with(np.zeros(len(preload.ties)))
    statics = Statics(frame, arch.statics.forms, arch.statics.amplification)
    nodes = first_mesh(frame, preload.edges, ACCURACY, LOOSE_DEGREE).nodes
    mesh = Mesh(merged(nodes, work.nodes, SAME_NODE), LOOSE_DEGREE)
    solution = statics.solve(_imposed(work, preload), mesh).discrete
    fields = solution.continuous()[0].between(unit.part.first, unit.part.last)

    points, _ = gauss(fields.degree + 1)
    t = spread(fields.nodes, points)
    moved = by_field(fields.sample(points), axis=0)
    slope = unit.axis.at(t).slope
    values = -(moved.u * np.sin(slope) + moved.w * np.cos(slope))
    if work.on_face:
        values += work.on_face(t)
    noise = ACCURACY * np.abs(values).max() + NOTHING * _size(work)
    return CurveLine(arch, unit.starts, Piecewise.through(fields.nodes, values), noise)


def _imposed(work: Work, preload: SolvedPreload) -> Loading:
    """Return the load case of the imposed strains. A bar's elongation is a negative prestress."""
    arch = preload.arch
    elongations = work.bars * preload.taut * arch.scaling.length
    prestress = {
        number: -bar.stiffness / bar.length * elongation
        for number, (bar, elongation) in enumerate(zip(arch.structure.bars, elongations, strict=True))
    }

    def strains(t: Array) -> Array:
        return packed(Load, work.strains(t)._asdict(), t.shape)[:, None]

    offsets = arch.joints.offsets(arch.frame.wiring, [LoadCase(prestress=prestress)])
    return Loading(1, strains, offsets=offsets)


def _size(work: Work) -> float:
    """Return roughly the sum of the imposed strains and elongations."""
    points, _ = gauss(3)
    t = spread(work.nodes, points)
    means = np.abs(packed(Load, work.strains(t)._asdict(), t.shape)).mean(axis=1)
    return float((np.diff(work.nodes) @ means).sum() + np.abs(work.bars).sum())
