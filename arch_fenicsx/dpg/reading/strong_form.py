"""Read a theory's forms as the equations J y′ = M y − L f, and refuse forms that are no such equations.

The matrices are the factors in the integrands: b = vᵀM y + v′ᵀJ y − (vᵀJ ŷ)′ and L(v) = vᵀL f.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import ufl
from ufl.classes import Abs, Conditional, MaxValue, MinValue, SpatialCoordinate
from ufl.corealg.traversal import unique_pre_traversal

from ...errors import InputError
from ...forms.theory import Theory
from ...numerics.piecewise import Array
from .pointwise import DOMAIN, Formula, FormulaArray, NonlinearError, Reader, Symbol, UnreadableError

# Factors by the number of the test function and of the field, trace or load
Factors = dict[tuple[int, int], Formula]


@dataclass(frozen=True)
class StrongForm:
    pairing: Array  # J: which test function tests which field's derivative
    terms: FormulaArray  # M beside −L
    reads_x: bool
    # Whether the terms may have kinks and jumps where the coefficients have none
    may_be_rough: bool
    # Those of the coefficients and loads that have a term
    names: set[str]


@cache
def strong_form(theory: Theory) -> StrongForm:
    if any(theory.load._field_defaults.get(name) != 0 for name in theory.load._fields):
        raise _refusal(theory, "Every field of Load must have the default 0.")
    if theory.count % 2:
        raise _refusal(theory, "The fields must be the motions, and as many forces.")
    integrand, found = _read(theory)
    if found["v′", "load"]:
        raise _refusal(theory, "L(v) differentiates a test function. Integrate that term by parts.")
    _check_flux(theory, found)
    pairing = FormulaArray((theory.count, theory.count), found["v′", "field"]).numbers
    if not pairing.any(axis=0).all() or not pairing.any(axis=1).all():
        raise _refusal(theory, "The adjoint must hold the derivative of each test function.")
    loads = {(test, theory.count + load): factor for (test, load), factor in found["v", "load"].items()}
    terms = FormulaArray((theory.count, theory.count + len(theory.load._fields)), found["v", "field"] | loads)
    rough = SpatialCoordinate | Conditional | Abs | MinValue | MaxValue
    may_be_rough = any(isinstance(part, rough) for part in unique_pre_traversal(integrand))
    names = terms.names | {theory.load._fields[load] for _, load in found["v", "load"]}
    return StrongForm(pairing, terms, "x" in terms.names, may_be_rough, names)


def _read(theory: Theory) -> tuple[Any, dict[tuple[str, str], Factors]]:
    """The integrand of b − L, and its factors by the two kinds of things that they multiply."""
    count, dx = theory.count, ufl.Measure("dx", DOMAIN)
    trial, v = (
        ufl.Coefficient(ufl.FunctionSpace(DOMAIN, element))
        for element in (theory.trial_element(1), theory.test_element(1))
    )
    coefficients, load = (kind(*map(Symbol, kind._fields)) for kind in (theory.coefficients, theory.load))
    form = theory.bilinear_form(trial, v, coefficients, dx) - theory.linear_form(v, load, dx)
    if any(part.integral_type() != "cell" for part in form.integrals()):
        raise _refusal(theory, "The forms must be integrals over the cells, all with the measure given.")
    tests = {"v": list(v), "v′": [ufl.grad(v)[i, 0] for i in range(count)]}
    others = {
        "field": [trial[i] for i in range(count)],
        "trace": [trial[count + i] for i in range(count)],
        "trace′": [ufl.grad(trial)[count + i, 0] for i in range(count)],
        "load": list(load),
    }
    labels = [(kind, i) for kind, parts in (tests | others).items() for i in range(len(parts))]
    reader = Reader([part for parts in (tests | others).values() for part in parts], {})
    integrand = sum(part.integrand() for part in form.integrals())
    found: dict[tuple[str, str], Factors] = {(test, other): {} for test in tests for other in others}
    try:
        for product, factor in reader.read(integrand).items():
            kinds, numbers = [labels[i][0] for i in product], [labels[i][1] for i in product]
            if len(kinds) == 1 and kinds[0] in tests:
                raise UnreadableError("has no field and no load in it. Multiply it by a field of Load")
            if len(kinds) != 2 or (kinds[0], kinds[1]) not in found:
                raise NonlinearError
            found[kinds[0], kinds[1]][numbers[0], numbers[1]] = factor
    except UnreadableError as error:
        raise _refusal(
            theory,
            f"A term {error}. Each must be a test function or its first derivative, times one field or load, "
            "times any function of the coefficients and of x.",
        ) from None
    return integrand, found


def _check_flux(theory: Theory, found: dict[tuple[str, str], Factors]) -> None:
    """The traces must stand in the flux alone, and that must be what integration by parts leaves."""
    names, inside = theory.fields._fields, found["v′", "field"]
    for (test, field), factor in inside.items():
        if not isinstance(factor, float):
            raise _refusal(
                theory,
                f"The derivative of d{names[test]}, in the adjoint's row of {names[field]}, has a factor "
                "that may vary along the axis. It must be a number: divide the equation by that factor.",
            )
    on_test, on_trace = found["v′", "trace"], found["v", "trace′"]
    stray = [*found["v", "trace"], *found["v′", "trace′"]]
    stray += [pair for pair in on_test | on_trace if on_test.get(pair) != on_trace.get(pair)]
    for test, trace in stray:
        raise _refusal(
            theory,
            f"b(u, v) uses the trace of {names[trace]} inside the element, times d{names[test]}. There it is "
            f"only a straight line between the nodes. Use the field {names[trace]}, by adding the term to "
            "the adjoint.",
        )
    for test, field in inside | on_test:
        in_adjoint, in_flux = inside.get((test, field), 0.0), on_test.get((test, field), 0.0)
        assert isinstance(in_adjoint, float)
        if in_flux != -in_adjoint:
            raise _refusal(
                theory,
                f"The adjoint's row of {names[field]} has {in_adjoint:g} times the derivative of "
                f"d{names[test]}, so the flux in bilinear_form must have {in_adjoint:g} * {names[field]} * "
                f"d{names[test]}. It has not.",
            )


def _refusal(theory: Theory, text: str) -> InputError:
    return InputError(f"forms/, the theory of {theory.name}: {text}")
