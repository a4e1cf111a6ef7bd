"""The DPG forms, compiled once and then tabulated on any elements."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

import basix
import numpy as np
import ufl
from numpy.polynomial import legendre
from ufl.algorithms import extract_type
from ufl.corealg.traversal import unique_pre_traversal

from ..errors import InputError
from ..forms import norms, ultraweak
from ..forms.arch import Coefficients
from ..piecewise import Array
from ..scaled.names import LOADS
from .kernels import Kernel, Symbols, compile_kernels

NORMS: dict[str, norms.Norm] = {
    "standard": norms.standard_norm,
    "graph": norms.graph_norm,
    "balanced": norms.balanced_norm,
}


@dataclass(frozen=True)
class ElementForms:
    """Kernels for the Gram matrix, for B, for l and for l − Bu. They serve `degree` and every lower one."""

    degree: int
    enrichment: int
    points: Array = field(compare=False)
    gram: Kernel
    bilinear: Kernel
    load: Kernel
    residual: Kernel
    # False if a form reads the coordinate, so that elements of one length still differ
    shiftable: bool
    # Whether the test norm is known to be a norm, so that only round-off can make its matrix singular
    definite: bool = False
    tau: float = 0.0

    @property
    def tests(self) -> int:
        return 6 * (self.degree + self.enrichment + 1)

    @property
    def unknowns(self) -> int:
        return 6 * (self.degree + 1) + 12

    @property
    def load_size(self) -> int:
        return len(self.points) * len(LOADS)


def element_forms(degree: int, enrichment: int, norm: str | norms.Norm, tau: float) -> ElementForms:
    """The compiled forms. A user's norm is read anew each time, since what it refers to may have changed."""
    if isinstance(norm, str):
        return _named(degree, enrichment, NORMS[norm], tau)
    gram = _gram(degree + enrichment, norm)
    # The signature numbers the constants from 0, and so cannot tell tau from delta.
    key = (degree, enrichment, gram.signature(), *gram.constants())
    if key not in _users_forms:
        _users_forms[key] = _build(degree, enrichment, gram)
    return replace(_users_forms[key], tau=tau)


_users_forms: dict[tuple, ElementForms] = {}


@lru_cache(maxsize=64)
def _named(degree: int, enrichment: int, norm: norms.Norm, tau: float) -> ElementForms:
    return replace(_build_named(degree, enrichment, norm), tau=tau)


@cache
def _build_named(degree: int, enrichment: int, norm: norms.Norm) -> ElementForms:
    return replace(_build(degree, enrichment, _gram(degree + enrichment, norm)), definite=True)


@cache
def symbols_of(test_degree: int) -> Symbols:
    return Symbols(test_degree + 2)


class _FirstFive(Coefficients):
    """For a norm that unpacks `epsilon, mu, lam, bending, delta = arch`."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:5])


def _apply(norm: norms.Norm, v: ufl.Argument, symbols: Symbols) -> Any:
    try:
        return norm(v, symbols.arch, symbols.tau)
    except ValueError:
        return norm(v, _FirstFive(*symbols.arch), symbols.tau)


def _gram(test_degree: int, norm: norms.Norm) -> ufl.Form:
    symbols = symbols_of(test_degree)
    _check_basis("broken_element", ultraweak.broken_element(test_degree), _legendre(test_degree))
    space = symbols.space(ultraweak.broken_element(test_degree))
    try:
        v, dv = (_apply(norm, z(space), symbols) for z in (ufl.TrialFunction, ufl.TestFunction))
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
        known = {symbols.coefficients, symbols.arch.delta, symbols.tau}
        if not known.issuperset([*form.coefficients(), *form.constants()]):
            raise ValueError("it may use only v, arch, tau and numbers")
    except (Exception, ufl.algorithms.check_arities.ArityMismatch) as error:
        raise InputError(
            "test_norm must be a function (v, arch, tau) that returns a UFL vector, linear in v, whose "
            f"L2 norm is the norm of v. It gave {type(error).__name__}: {str(error)[:200]}"
        ) from error
    return form


def _build(degree: int, enrichment: int, gram: ufl.Form) -> ElementForms:
    symbols = symbols_of(degree + enrichment)
    _check_trial_element(degree)
    space = symbols.space(ultraweak.trial_element(degree))
    v, trial = ufl.TestFunction(gram.arguments()[0].ufl_function_space()), ufl.Coefficient(space)
    bilinear = ultraweak.bilinear_form(ufl.TrialFunction(space), v, symbols.arch, symbols.dx)
    load = ultraweak.linear_form(v, symbols.load, symbols.dx)
    residual = load - ultraweak.bilinear_form(trial, v, symbols.arch, symbols.dx)
    names = symbols.names | {trial: "trial"}
    (gram_kernel,) = compile_kernels([gram], names, f"the test norm of degree {degree + enrichment}")
    b_kernel, load_kernel, residual_kernel = compile_kernels(
        [bilinear, load, residual], names, f"the DPG forms of degree {degree}"
    )
    shiftable = not extract_type(gram, ufl.SpatialCoordinate) | extract_type(bilinear, ufl.SpatialCoordinate)
    return ElementForms(
        degree, enrichment, symbols.points, gram_kernel, b_kernel, load_kernel, residual_kernel, shiftable
    )


_SAMPLES = np.linspace(0.1, 0.8, 32)


def _legendre(degree: int) -> Array:
    return legendre.legvander(2 * _SAMPLES - 1, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)


def _check_trial_element(degree: int) -> None:
    parts = ultraweak.trial_element(degree).sub_elements
    if len(parts) != 2:
        raise InputError("forms/ultraweak.py: trial_element must have two parts, the fields and the traces.")
    _check_basis("broken_element", parts[0], _legendre(degree))
    _check_basis("trial_element's traces", parts[1], np.column_stack([1 - _SAMPLES, _SAMPLES]))


def _check_basis(name: str, element: ufl.AbstractFiniteElement, expected: Array) -> None:
    """The solver reads the unknowns as the coefficients of this basis, six at a time."""
    if element.block_size == 6 and element.dim == 6 * expected.shape[1]:
        scalar: basix.finite_element.FiniteElement = element.basix_element
        if np.allclose(scalar.tabulate(0, _SAMPLES[:, None])[0, ..., 0], expected, rtol=0, atol=1e-9):
            return
    raise InputError(
        f"forms/ultraweak.py: the solver cannot serve this edit of {name}. It needs six Legendre polynomials "
        "of the degree asked for, so that a lower degree is a leading block, and six linear traces."
    )
