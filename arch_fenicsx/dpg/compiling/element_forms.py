"""A theory's DPG forms, compiled once and then tabulated on any elements."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Any

import basix
import numpy as np
import ufl
from numpy.polynomial import legendre
from ufl.algorithms import extract_type
from ufl.corealg.traversal import unique_pre_traversal

from ...errors import InputError
from ...forms.theory import Theory
from ...numerics.piecewise import Array
from ..meshes import TOP_DEGREE
from ..reading.strong_form import strong_form
from .kernels import Kernel, Placeholders, compile_kernels

Norm = Callable[..., Any]

# With these, and its own norm, a theory's solutions are near the best polynomials.
ENRICHMENT, TAU = 4, 1e-8


@dataclass(frozen=True)
class ElementForms:
    """Kernels for the Gram matrix, for B, for l and for l − Bu. They serve `degree` and every lower one."""

    theory: Theory
    degree: int
    enrichment: int
    # The quadrature rule on [0, 1]
    points: Array = field(compare=False)
    weights: Array = field(compare=False)
    gram: Kernel
    bilinear: Kernel
    load: Kernel
    residual: Kernel
    # False if a form reads the coordinate, so that elements of one length still differ
    shiftable: bool
    # Whether the test norm is known to be a norm, so that only round-off can make its matrix singular
    definite: bool = False
    tau: float = 0.0

    @cached_property
    def tests(self) -> int:
        return self.theory.count * (self.degree + self.enrichment + 1)

    @cached_property
    def unknowns(self) -> int:
        """The fields' coefficients, and the traces at two ends."""
        return self.theory.count * (self.degree + 1 + 2)

    @cached_property
    def load_size(self) -> int:
        return len(self.points) * len(self.theory.load._fields)


@lru_cache(maxsize=64)
def element_forms(
    theory: Theory,
    degree: int = TOP_DEGREE,
    enrichment: int = ENRICHMENT,
    norm: Norm | None = None,
    tau: float = TAU,
) -> ElementForms:
    """With a norm from `forms/`, by default the theory's own."""
    return replace(_with_known_norm(theory, degree, enrichment, norm or theory.norm), tau=tau)


def with_users_norm(theory: Theory, degree: int, enrichment: int, norm: Norm, tau: float) -> ElementForms:
    """A user's norm is read anew each time, since what it refers to may have changed."""
    gram = _gram(theory, degree + enrichment, norm)
    key = (theory, degree, enrichment, gram.signature())
    if key not in _users_forms:
        _users_forms[key] = _build(theory, degree, enrichment, gram)
    return replace(_users_forms[key], tau=tau)


_users_forms: dict[tuple, ElementForms] = {}


@cache
def _with_known_norm(theory: Theory, degree: int, enrichment: int, norm: Norm) -> ElementForms:
    return replace(
        _build(theory, degree, enrichment, _gram(theory, degree + enrichment, norm)), definite=True
    )


@cache
def placeholders(theory: Theory, test_degree: int) -> Placeholders:
    return Placeholders(theory, test_degree + 2)


def _gram(theory: Theory, test_degree: int, norm: Norm) -> ufl.Form:
    _check_basis("broken_element", theory, theory.test_element(test_degree), _legendre(test_degree))
    _check_trial_element(theory, 1)
    strong_form(theory)  # its refusals say more than those of the compiler
    data = placeholders(theory, test_degree)
    space = data.space(theory.test_element(test_degree))
    try:
        v, dv = (norm(z(space), data.coefficients, data.tau) for z in (ufl.TrialFunction, ufl.TestFunction))
        v, dv = (ufl.as_vector(z) if isinstance(z, list | tuple) else z for z in (v, dv))
        form = ufl.inner(v, dv) * data.dx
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
            if isinstance(node, ufl.classes.Grad) and node.ufl_operands[0] in data.names:
                raise ValueError("it may not differentiate a coefficient")
        if len(form.arguments()) != 2:
            raise ValueError("the result does not depend on v")
        if not {data.vectors["coefficients"], data.tau}.issuperset([*form.coefficients(), *form.constants()]):
            raise ValueError("it may use only its three arguments and numbers")
    except (Exception, ufl.algorithms.check_arities.ArityMismatch) as error:
        raise InputError(
            "test_norm must be a function (v, arch, tau), or (v, c, tau) for a System, that returns a UFL "
            "vector, linear in v, whose L2 norm is the norm of v. It gave "
            f"{type(error).__name__}: {str(error)[:200]}"
        ) from error
    return form


def _build(theory: Theory, degree: int, enrichment: int, gram: ufl.Form) -> ElementForms:
    data = placeholders(theory, degree + enrichment)
    _check_trial_element(theory, degree)
    space = data.space(theory.trial_element(degree))
    v, trial = ufl.TestFunction(gram.arguments()[0].ufl_function_space()), ufl.Coefficient(space)
    bilinear = theory.bilinear_form(ufl.TrialFunction(space), v, data.coefficients, data.dx)
    load = theory.linear_form(v, data.load, data.dx)
    residual = load - theory.bilinear_form(trial, v, data.coefficients, data.dx)
    names = data.names | {trial: "trial"}
    (g,) = compile_kernels([gram], names, f"the test norm of degree {degree + enrichment}")
    b, right, left_over = compile_kernels(
        [bilinear, load, residual], names, f"the DPG forms of degree {degree}"
    )
    shiftable = not extract_type(gram, ufl.SpatialCoordinate) | extract_type(bilinear, ufl.SpatialCoordinate)
    return ElementForms(
        theory, degree, enrichment, data.points, data.weights, g, b, right, left_over, shiftable
    )


_SAMPLES = np.linspace(0.1, 0.8, 32)


def _legendre(degree: int) -> Array:
    return legendre.legvander(2 * _SAMPLES - 1, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)


def _check_trial_element(theory: Theory, degree: int) -> None:
    parts = theory.trial_element(degree).sub_elements
    if len(parts) != 2:
        raise InputError("forms/ultraweak.py: trial_element must have two parts, the fields and the traces.")
    _check_basis("broken_element", theory, parts[0], _legendre(degree))
    _check_basis("trial_element's traces", theory, parts[1], np.column_stack([1 - _SAMPLES, _SAMPLES]))


def _check_basis(name: str, theory: Theory, element: ufl.AbstractFiniteElement, expected: Array) -> None:
    """The solver reads the unknowns as the coefficients of this basis, for all the fields at a time."""
    if element.block_size == theory.count and element.dim == theory.count * expected.shape[1]:
        scalar: basix.finite_element.FiniteElement = element.basix_element
        if np.allclose(scalar.tabulate(0, _SAMPLES[:, None])[0, ..., 0], expected, rtol=0, atol=1e-9):
            return
    raise InputError(
        f"forms/ultraweak.py: the solver cannot serve this edit of {name}. It needs Legendre polynomials of "
        "the degree asked for, so that a lower degree is a leading block, and linear traces. "
        "demos/plain_dolfinx.py shows the method without those limits."
    )
