"""Compile the DPG forms with further terms, which `forms/` writes as a load that depends on the fields.

They hold no derivative, so the spaces, the trace term and the test norm stay the linear problem's.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import ufl

from ...errors import InputError
from ...forms.theory import Terms
from ...numerics.piecewise import Array
from ..reading.branches import differentiated_by_branch
from .element_forms import ElementForms, placeholders
from .kernels import Kernel, compile_kernels


def data_input(data: Sequence[tuple], shape: tuple[int, ...]) -> Array:
    """The data of each of the terms at the quadrature points, as their kernels take it."""
    parts = [part for each in data for part in each] or [0]
    values = np.empty((*shape, len(parts)))
    for i, part in enumerate(parts):
        values[..., i] = part
    return values.reshape(shape[0], 1, -1)


@cache
def with_linear_terms(forms: ElementForms, terms: tuple[Terms, ...]) -> ElementForms:
    """Their kernels also take the input "data"."""
    form = _Imbalance(forms, terms)
    names = form.names | {form.state: "trial", form.applied: "load"}
    bilinear, residual = compile_kernels([form.jacobian, form.imbalance], names, "the terms of a preload")
    return replace(forms, bilinear=bilinear, load=residual, residual=residual)


@cache
def with_nonlinear_terms(forms: ElementForms, terms: tuple[Terms, ...]) -> tuple[ElementForms, Kernel]:
    """The forms linearised at the input "state", under the load "applied", and that state's residual."""
    form = _Imbalance(forms, terms)
    given, trial = form.given, ufl.Coefficient(form.state.ufl_function_space())
    change = differentiated_by_branch(ufl.derivative(form.imbalance, form.state, trial))
    residual = forms.theory.linear_form(form.v, given.load, given.dx) + change
    names = form.names | {form.state: "state", form.applied: "applied", trial: "trial"}
    bilinear, residual, imbalance = compile_kernels(
        [form.jacobian, residual, form.imbalance], names, "the nonlinear terms"
    )
    return replace(forms, bilinear=bilinear, residual=residual), imbalance


class _Imbalance:
    """L(v) − b(u, v) with the terms among the loads, and the negative of its derivative."""

    def __init__(self, forms: ElementForms, terms: tuple[Terms, ...]) -> None:
        theory, test_degree = forms.theory, forms.degree + forms.enrichment
        given = self.given = placeholders(theory, test_degree)
        self.state = ufl.Coefficient(given.space(theory.trial_element(forms.degree)))
        self.applied = given.pointwise(len(theory.load._fields))
        data = given.pointwise(sum(len(term.data._fields) for term in terms) or 1)
        self.v = ufl.TestFunction(given.space(theory.test_element(test_degree)))
        self.names = given.names | {data: "data"}

        fields, parts = theory.fields(*ufl.split(self.state)[0]), iter(data)
        load = applied = theory.load(*self.applied)
        for function, kind in terms:
            added = function(fields, applied, given.coefficients, kind(*(next(parts) for _ in kind._fields)))
            if any(ufl.algorithms.extract_type(ufl.as_ufl(part), ufl.classes.Grad) for part in added):
                raise InputError(
                    "forms/: a term of buckling, inertia or large displacements has a derivative."
                )
            load = theory.load(*(before + more for before, more in zip(load, added, strict=True)))
        resisted = theory.bilinear_form(self.state, self.v, given.coefficients, given.dx)
        self.imbalance = theory.linear_form(self.v, load, given.dx) - resisted
        self.jacobian = -differentiated_by_branch(ufl.derivative(self.imbalance, self.state))
