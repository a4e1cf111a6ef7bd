"""The test norms of a system, and the arguments that a user's own is given."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import ufl
from ufl.classes import Expr

from ...dpg.compiling.element_forms import ElementForms, element_forms, with_users_norm
from ...errors import suggest
from ...forms.system import balanced_norm, graph_norm, record, standard_norm
from ...forms.system_terms import on_unit_interval
from ...forms.theory import Theory
from ..methods import DPG

NORMS = {"standard": standard_norm, "graph": graph_norm, "balanced": balanced_norm}
# For a user's norm the coefficients also have the first x, and each value with this before its name.
START, VALUE = "start", "value_"


def forms_of(theory: Theory, method: DPG, degree: int) -> ElementForms:
    assert method.enrichment is not None and method.tau is not None
    if callable(method.test_norm):
        norm = partial(_users_norm, method.test_norm, theory.fields._fields)
        return with_users_norm(theory, degree, method.enrichment, norm, method.tau)
    return element_forms(theory, degree, method.enrichment, NORMS[method.test_norm], method.tau)


def _users_norm(norm: Callable[..., Any], fields: tuple[str, ...], v: Expr, system: Any, tau: Expr) -> Expr:
    values = {name.removeprefix(VALUE): part for name, part in system._asdict().items() if _is_value(name)}
    x = ufl.SpatialCoordinate(ufl.domain.extract_unique_domain(v))[0]
    parts = norm(_kind(fields, _Vector)(*v), _kind(("x", *values), _Named)(x, *values.values()), tau)
    vector = ufl.as_vector(list(parts)) if isinstance(parts, list | tuple) else parts
    return on_unit_interval(vector, getattr(system, START), system.length)


def _is_value(name: str) -> bool:
    return name.startswith(VALUE)


class _Named:
    """A named tuple that suggests a name in place of a misspelt one."""

    _fields: tuple[str, ...]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no {name!r}.{suggest(name, self._fields)}")


class _Vector(_Named):
    """The test function by field. It is also multiplied and differentiated as a `Problem`'s vector is."""

    def dx(self: Any, direction: int) -> Expr:
        return ufl.as_vector(self[:]).dx(direction)

    def __mul__(self: Any, factor: Any) -> Expr:
        return factor * ufl.as_vector(self[:])

    __rmul__ = __mul__

    def __truediv__(self: Any, divisor: Any) -> Expr:
        return ufl.as_vector(self[:]) / divisor


@cache
def _kind(names: tuple[str, ...], behaviour: type) -> Any:
    return type("Names", (behaviour, record("Names", names)), {})
