"""The DPG method's matrices, element by element, and how the elements' unknowns are joined."""

from typing import NamedTuple

import numpy as np

from ..dpg.factored import Factored
from ..dpg.meshes import Mesh
from ..dpg.traces.constraints import Layout
from ..numerics.piecewise import Array
from .arguments import statics_for
from .methods import DPG
from .posing import Framed

# The paper's ‖ẑ‖²_γ on an element is the H¹ norm of the line between its two traces: h times the first of
# these, and the second over h.
LINE_MASS = np.array([[1 / 3, 1 / 6], [1 / 6, 1 / 3]])
LINE_STIFFNESS = np.array([[1.0, -1.0], [-1.0, 1.0]])


class Entries(NamedTuple):
    """A sparse matrix, held without SciPy, which is slow to import."""

    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]

    def dense(self) -> Array:
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = self.values
        return matrix


class ElementMatrices:
    """One problem's matrices on one mesh, as `Matrices` describes them. Nonlinear parts count at rest.

    The mesh is on (0, 1). The forms take the length of the user's interval into G, B and L, and this class
    takes it into the norms of U.
    """

    def __init__(self, posed: Framed, method: DPG, mesh: Mesh) -> None:
        self.posed = posed
        self.mesh = mesh
        self._lengths = posed.scale.length * mesh.lengths[:, None, None]
        self.factored: Factored = statics_for(posed, method, mesh).factor_at_rest(mesh)
        self.count = self.factored.count
        elements = self.factored.elements
        # Factoring refuses a test norm that is no norm.
        elements.factor_all()
        self.gram = elements.tabulate(elements.forms.gram, slice(None))[:, 0]
        self.bilinear = elements.tabulate(elements.forms.bilinear, slice(None))[:, 0]
        self.dofmap = _dofmap(self.factored.layout.sides, self.count, elements.fields)
        self.basis = _basis(self.factored.layout, self.count, mesh.size * elements.fields)

    def load(self) -> Array:
        """Return L(v), with each point load on one element."""
        elements = self.factored.elements
        loading = self.posed.loading
        assert loading.spread
        spread = loading.spread(elements.x).reshape(self.mesh.size, 1, -1)
        load = elements.tabulate(elements.forms.load, slice(None), {"load": spread})[:, 0]
        if (jumps := loading.on_elements(self.mesh.nodes)) is not None:
            load -= np.einsum("etu,eu->et", self.bilinear[..., -elements.traces :], jumps[:, 0])
        return load

    def trial_gram(self) -> Array:
        """Return the fields' L2 product, with half of the Euclidean product of each element's traces."""
        return self._with_trace_product(np.eye(2) / 2)

    def paper_gram(self) -> Array:
        """Return the product of the paper's norm of U."""
        return self._with_trace_product(self._lengths * LINE_MASS + LINE_STIFFNESS / self._lengths)

    def _with_trace_product(self, product: Array) -> Array:
        """Return the fields' L2 product, beside this product of one field's two traces."""
        fields = self.factored.elements.fields
        unknowns = self.dofmap.shape[1]
        gram = np.zeros((self.mesh.size, unknowns, unknowns))
        # The Legendre polynomials have unit norm on [0, 1].
        gram[:, :fields, :fields] = self._lengths * np.eye(fields)
        gram[:, fields:, fields:] = np.kron(product, np.eye(self.count))
        return gram

    def condensed(self) -> Array:
        """Return the matrix on the free traces, which are the first columns of `basis`."""
        elements = self.factored.elements
        rows, columns, values, shape = self.basis
        free_traces = shape[1] - self.mesh.size * elements.fields
        condensed = np.zeros((free_traces, free_traces))
        for kind, first in zip(elements.kinds, self.dofmap[:, elements.fields], strict=True):
            # An element's traces have numbers in a row, and the entries are sorted by these.
            own = slice(*rows.searchsorted([first, first + elements.traces]))
            block = values[own, None] * elements.blocks[kind][rows[own] - first]
            np.add.at(condensed, np.ix_(columns[own], columns[own]), block @ block.T)
        return condensed


def _first_uses(sides: Array) -> Array:
    """Return whether each end of each element, in order along x, has other traces than the end before it."""
    return np.diff(sides.ravel(), prepend=-1) != 0


def _dofmap(sides: Array, count: int, fields: int) -> Array:
    """Number the unknowns, from the slots at the ends of each element and its count of fields' unknowns."""
    nodes = np.cumsum(_first_uses(sides)) - 1
    traces = (count * nodes[:, None] + np.arange(count)).reshape(len(sides), -1)
    own = traces.max() + 1 + np.arange(len(sides) * fields).reshape(len(sides), -1)
    return np.hstack([own, traces])


def _basis(layout: Layout, count: int, fields: int) -> Entries:
    """Renumber the core's basis of the traces as `dofmap` does, and add so many unknowns of the fields."""
    starts, columns, weights = layout.basis
    slots = layout.sides.ravel()[_first_uses(layout.sides)]
    traces = (count * slots[:, None] + np.arange(count)).ravel()
    entries = np.concatenate([np.arange(starts[trace], starts[trace + 1]) for trace in traces])
    rows = np.arange(len(traces)).repeat(starts[traces + 1] - starts[traces])
    free, numbers = np.unique(columns[entries], return_inverse=True)
    own = np.arange(fields)
    return Entries(
        np.concatenate([rows, len(traces) + own]),
        np.concatenate([numbers, len(free) + own]),
        np.concatenate([weights[entries], np.ones(fields)]),
        (len(traces) + fields, len(free) + fields),
    )
