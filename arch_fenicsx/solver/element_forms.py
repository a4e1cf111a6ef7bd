"""The DPG forms, compiled once and then tabulated on any elements."""

from dataclasses import dataclass, replace
from functools import cache

import basix
import numpy as np
import ufl
from basix.ufl import element, quadrature_element
from dolfinx.fem.forms import CompiledForm
from ufl.corealg.traversal import traverse_unique_terminals, unique_pre_traversal

from ..errors import InputError
from ..forms import norms, ultraweak
from ..forms.arch import Coefficients, Load
from ..piecewise import Array
from . import dense
from .jit import compile_forms

NORMS: dict[str, norms.Norm] = {
    "standard": norms.standard_norm,
    "graph": norms.graph_norm,
    "balanced": norms.balanced_norm,
}


class Symbols:
    """The data of a problem as UFL placeholders, so that new values compile nothing."""

    def __init__(self, count: int) -> None:
        """Varying data is given by its values at `count` Gauss points of each element."""
        self.domain = ufl.Mesh(element("P", "interval", 1, shape=(1,)))
        degree = 2 * count - 1
        self.dx = ufl.Measure("dx", self.domain, metadata={"quadrature_degree": degree})
        self.points = basix.make_quadrature(basix.CellType.interval, degree)[0][:, 0]
        values = self.space(quadrature_element("interval", value_shape=(4,), degree=degree))
        self.coefficients, self.loads = ufl.Coefficient(values), ufl.Coefficient(values)
        self.delta, self.tau = ufl.Constant(self.domain), ufl.Constant(self.domain)
        epsilon, mu, lam, bending = self.coefficients
        self.arch, self.load = Coefficients(epsilon, mu, lam, bending, self.delta), Load(*self.loads)

    def space(self, finite_element: ufl.AbstractFiniteElement) -> ufl.FunctionSpace:
        return ufl.FunctionSpace(self.domain, finite_element)


class Kernel:
    """The cell integral of a compiled form, run on a batch of elements."""

    def __init__(self, compiled: CompiledForm, symbols: Symbols) -> None:
        form, ufcx = compiled.ufl_form, compiled.ufcx_form
        if {integral.integral_type() for integral in form.integrals()} != {
            "cell"
        } or ufcx.form_integral_offsets[1] != 1:
            raise InputError("The DPG forms must be integrals over the cells, all with the measure given.")
        self._compiled = compiled  # owns the machine code
        self._address = int(
            compiled.module.ffi.cast("uintptr_t", ufcx.form_integrals[0].tabulate_tensor_float64)
        )
        self._shape = tuple(argument.ufl_element().dim for argument in form.arguments())
        used = (ufcx.original_coefficient_positions[i] for i in range(ufcx.num_coefficients))
        inputs = {symbols.coefficients: 0, symbols.loads: 1}
        self._inputs = [inputs.get(form.coefficients()[i], 2) for i in used]
        self._constants = [[symbols.delta, symbols.tau].index(constant) for constant in form.constants()]

    def __call__(self, ends: Array, constants: Array, *inputs: Array) -> Array:
        """Element tensors (cells, cases, ...) from (δ, τ), and the coefficients, load and trial function.

        Each input is (cells or 1, cases or 1, values).
        """
        used = [inputs[i] for i in self._inputs]
        packed = np.empty((len(ends), inputs[-1].shape[1], sum(values.shape[-1] for values in used)))
        start = 0
        for values in used:
            packed[..., start : start + values.shape[-1]] = values
            start += values.shape[-1]
        return dense.tabulate(self._address, ends, packed, constants[self._constants], self._shape)


@dataclass(frozen=True)
class ElementForms:
    """Kernels for the Gram matrix, for B and for l − Bu. They serve `degree` and every lower one."""

    degree: int
    enrichment: int
    points: Array
    gram: Kernel
    bilinear: Kernel
    residual: Kernel
    # False if a form reads the coordinate, so that elements of one length still differ
    shiftable: bool
    # Whether the test norm is known to be a norm, so that only round-off can make its matrix singular
    definite: bool = False


def element_forms(degree: int, enrichment: int, norm: str | norms.Norm) -> ElementForms:
    """The compiled forms. A user's norm is read anew each time, since what it refers to may have changed."""
    if isinstance(norm, str):
        return _named(degree, enrichment, NORMS[norm])
    gram = _gram(degree + enrichment, norm)
    key = (degree, enrichment, gram.signature())
    if key not in _users_forms:
        _users_forms[key] = _build(degree, enrichment, gram)
    return _users_forms[key]


_users_forms: dict[tuple[int, int, str], ElementForms] = {}


@cache
def _named(degree: int, enrichment: int, norm: norms.Norm) -> ElementForms:
    return replace(_build(degree, enrichment, _gram(degree + enrichment, norm)), definite=True)


@cache
def _symbols(test_degree: int) -> Symbols:
    return Symbols(test_degree + 2)


def _gram(test_degree: int, norm: norms.Norm) -> ufl.Form:
    symbols = _symbols(test_degree)
    space = symbols.space(ultraweak.broken_element(test_degree))
    try:
        v, dv = (norm(z(space), symbols.arch, symbols.tau) for z in (ufl.TrialFunction, ufl.TestFunction))
        v, dv = (ufl.as_vector(z) if isinstance(z, list | tuple) else z for z in (v, dv))
        form = ufl.inner(v, dv) * symbols.dx
        expanded = ufl.algorithms.expand_derivatives(form)
        ufl.algorithms.check_arities.check_form_arity(expanded, form.arguments())
        for node in unique_pre_traversal(expanded.integrals()[0].integrand()):
            number = node.value() if isinstance(node, ufl.classes.ScalarValue) else 0
            if (
                isinstance(node, ufl.classes.Restricted)
                or isinstance(number, complex)
                or not np.isfinite(number)
            ):
                raise ValueError("it must be real and finite, and use one element at a time")
        if len(form.arguments()) != 2:
            raise ValueError("the result does not depend on v")
        known = {symbols.coefficients, symbols.delta, symbols.tau}
        if not known.issuperset([*form.coefficients(), *form.constants()]):
            raise ValueError("it may use only v, arch, tau and numbers")
    except (Exception, ufl.algorithms.check_arities.ArityMismatch) as error:
        raise InputError(
            "test_norm must be a function (v, arch, tau) that returns a UFL vector, linear in v, whose "
            f"L2 norm is the norm of v. It gave {type(error).__name__}: {str(error)[:200]}"
        ) from error
    return form


def _build(degree: int, enrichment: int, gram: ufl.Form) -> ElementForms:
    symbols = _symbols(degree + enrichment)
    trial = symbols.space(ultraweak.trial_element(degree))
    v = ufl.TestFunction(symbols.space(ultraweak.broken_element(degree + enrichment)))
    bilinear = ultraweak.bilinear_form(ufl.TrialFunction(trial), v, symbols.arch, symbols.dx)
    applied = ultraweak.bilinear_form(ufl.Coefficient(trial), v, symbols.arch, symbols.dx)
    residual = ultraweak.linear_form(v, symbols.load, symbols.dx) - applied
    compiled = [
        *compile_forms([gram], f"the test norm of degree {degree + enrichment}"),
        *compile_forms([bilinear, residual], f"the DPG forms of degree {degree}"),
    ]
    shiftable = not any(
        isinstance(terminal, ufl.SpatialCoordinate)
        for integral in gram.integrals() + bilinear.integrals()
        for terminal in traverse_unique_terminals(integral.integrand())
    )
    gram_kernel, bilinear_kernel, residual_kernel = (Kernel(form, symbols) for form in compiled)
    return ElementForms(
        degree, enrichment, symbols.points, gram_kernel, bilinear_kernel, residual_kernel, shiftable
    )
