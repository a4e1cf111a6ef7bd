"""Which of a theory's coefficients and loads its forms use at all."""

from collections.abc import Callable
from typing import Any

import ufl
from ufl.corealg.traversal import traverse_unique_terminals

from ...forms.theory import Theory
from .functions import symbols
from .pointwise import DOMAIN, Symbol


def names_beyond_equations(theory: Theory, norm: Callable[..., Any]) -> frozenset[str]:
    """Those that this test norm reads, or the terms of buckling, vibration and large displacements."""
    coefficients, load = (kind(*map(Symbol, kind._fields)) for kind in (theory.coefficients, theory.load))
    v = ufl.Coefficient(ufl.FunctionSpace(DOMAIN, theory.test_element(1)))
    parts, fields = list(norm(v, coefficients, Symbol("norm.tau"))), symbols("fields", theory.fields)
    for terms in (each.terms for each in (theory.preload, theory.inertia, theory.large) if each):
        parts += terms.function(fields, load, coefficients, symbols("data", terms.data))
    terminals = (terminal for part in parts for terminal in traverse_unique_terminals(ufl.as_ufl(part)))
    return frozenset(terminal.name for terminal in terminals if isinstance(terminal, Symbol))
