"""UFL placeholders for a problem's data, and compiled cell integrals that take their values by name."""

from collections.abc import Mapping, Sequence

import basix
import numpy as np
import ufl
from basix.ufl import element, quadrature_element
from ufl.core.expr import Expr

from ...errors import InputError
from ...forms.theory import Theory
from ...numerics.piecewise import Array
from ..loops import dense
from .jit import CompiledForm, compile_forms


class Placeholders:
    """A theory's data as UFL coefficients, so that new values compile nothing."""

    def __init__(self, theory: Theory, count: int) -> None:
        """The data is given by its values at `count` Gauss points of each element, in Basix's order."""
        self.domain = ufl.Mesh(element("P", "interval", 1, shape=(1,)))
        self._degree = 2 * count - 1
        self.dx = ufl.Measure("dx", self.domain, metadata={"quadrature_degree": self._degree})
        points, self.weights = basix.make_quadrature(basix.CellType.interval, self._degree)
        self.points, self.tau = points[:, 0], ufl.Constant(self.domain)
        self.vectors = {
            name: self.pointwise(len(kind._fields))
            for name, kind in (("coefficients", theory.coefficients), ("load", theory.load))
        }
        self.coefficients = theory.coefficients(*self.vectors["coefficients"])
        self.load = theory.load(*self.vectors["load"])
        self.names = {vector: name for name, vector in self.vectors.items()} | {self.tau: "tau"}

    def space(self, finite_element: ufl.AbstractFiniteElement) -> ufl.FunctionSpace:
        return ufl.FunctionSpace(self.domain, finite_element)

    def pointwise(self, size: int) -> ufl.Coefficient:
        """A vector that is given at the Gauss points."""
        values = quadrature_element("interval", value_shape=(size,), degree=self._degree)
        return ufl.Coefficient(self.space(values))


class Kernel:
    """The cell integral of a compiled form, run on a batch of elements."""

    def __init__(self, compiled: CompiledForm, names: Mapping[Expr, str]) -> None:
        form, ufcx = compiled.ufl_form, compiled.ufcx_form
        kinds = {integral.integral_type() for integral in form.integrals()}
        if kinds != {"cell"} or ufcx.form_integral_offsets[1] != 1:
            raise InputError("The DPG forms must be integrals over the cells, all with the measure given.")
        if not names.keys() >= {*form.coefficients(), *form.constants()}:
            raise InputError("The DPG forms may use only what their theory declares, and numbers.")
        self._compiled = compiled  # owns the machine code
        function = ufcx.form_integrals[0].tabulate_tensor_float64
        self._address = int(compiled.module.ffi.cast("uintptr_t", function))
        self._shape = tuple(argument.ufl_element().dim for argument in form.arguments())
        self._constants = [names[constant] for constant in form.constants()]
        self._places, self._size = {}, 0
        for i in range(ufcx.num_coefficients):
            used = form.coefficients()[ufcx.original_coefficient_positions[i]]
            self._places[names[used]] = slice(self._size, self._size + used.ufl_element().dim)
            self._size += used.ufl_element().dim

    def __call__(
        self, ends: Array, constants: Mapping[str, float], inputs: Mapping[str, Array], cells: slice | Array
    ) -> Array:
        """Tensors (cells, cases, ...) on those `cells` of the inputs, which have these `ends`.

        Each input is (elements or 1, cases or 1, values).
        """
        cases = max([inputs[name].shape[1] for name in self._places], default=1)
        packed = np.empty((len(ends), cases, self._size))
        for name, place in self._places.items():
            values = inputs[name]
            packed[..., place] = values if len(values) == 1 else values[cells]
        numbers = np.array([constants[name] for name in self._constants], float)
        return dense.tabulate(self._address, ends, packed, numbers, self._shape)


def compile_kernels(forms: Sequence[ufl.Form], names: Mapping[Expr, str], what: str) -> list[Kernel]:
    return [Kernel(compiled, names) for compiled in compile_forms(forms, what)]
