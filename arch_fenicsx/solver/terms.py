"""Compile the DPG forms with further terms, which `forms/` writes as a load that depends on the fields.

They hold no derivative, so the spaces, the trace term and the test norm stay the linear problem's.
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import ufl

from ..forms import ultraweak
from ..forms.arch import Load
from ..forms.supports import End
from ..piecewise import Array
from .element_forms import ElementForms, symbols_of
from .kernels import Kernel, compile_kernels

# (fields, load, arch, data), where the data is a named tuple
Terms = Callable[..., Load]


def data_input(data: tuple, shape: tuple[int, ...]) -> Array:
    """The terms' data at the quadrature points, as their kernels take it."""
    values = np.empty((*shape, len(data)))
    for i, part in enumerate(data):
        values[..., i] = part
    return values.reshape(shape[0], 1, -1)


@cache
def with_linear_terms(forms: ElementForms, terms: Terms) -> ElementForms:
    """Their kernels also take the input "data"."""
    form = _Imbalance(forms, terms)
    names = form.names | {form.state: "trial", form.applied: "load"}
    bilinear, residual = compile_kernels(
        [form.jacobian, form.imbalance], names, f"the terms {terms.__name__}"
    )
    return replace(forms, bilinear=bilinear, load=residual, residual=residual)


@cache
def with_nonlinear_terms(forms: ElementForms, terms: Terms) -> tuple[ElementForms, Kernel]:
    """The forms linearised at the input "state", under the load "applied", and that state's residual."""
    form = _Imbalance(forms, terms)
    symbols, trial = form.symbols, ufl.Coefficient(form.state.ufl_function_space())
    change = ufl.derivative(form.imbalance, form.state, trial)
    residual = ultraweak.linear_form(form.v, symbols.load, symbols.dx) + change
    names = form.names | {form.state: "state", form.applied: "applied", trial: "trial"}
    bilinear, residual, imbalance = compile_kernels(
        [form.jacobian, residual, form.imbalance], names, f"the terms {terms.__name__}"
    )
    return replace(forms, bilinear=bilinear, residual=residual), imbalance


class _Imbalance:
    """L(v) − b(u, v) with the terms among the loads, and the negative of its derivative."""

    def __init__(self, forms: ElementForms, terms: Terms) -> None:
        symbols = self.symbols = symbols_of(forms.degree + forms.enrichment)
        kind: Any = list(inspect.signature(terms).parameters.values())[-1].annotation
        self.state = ufl.Coefficient(symbols.space(ultraweak.trial_element(forms.degree)))
        self.applied, data = symbols.pointwise(len(Load._fields)), symbols.pointwise(len(kind._fields))
        self.v = ufl.TestFunction(symbols.space(ultraweak.broken_element(forms.degree + forms.enrichment)))
        self.names = symbols.names | {data: "data"}

        fields, _ = ufl.split(self.state)
        applied = Load(*self.applied)
        added = terms(End(*fields), applied, symbols.arch, kind(*data))
        load = Load(*(given + more for given, more in zip(applied, added, strict=True)))
        resisted = ultraweak.bilinear_form(self.state, self.v, symbols.arch, symbols.dx)
        self.imbalance = ultraweak.linear_form(self.v, load, symbols.dx) - resisted
        self.jacobian = -ufl.derivative(self.imbalance, self.state)
