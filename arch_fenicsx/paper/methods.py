"""The methods that `solve` takes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import checks
from ..dpg.compiling.element_forms import ENRICHMENT, TAU, ElementForms, element_forms, with_users_norm
from ..errors import InputError, quote, suggest
from ..forms import norms
from ..forms.arch import Coefficients
from ..forms.in_plane import IN_PLANE
from ..forms.norms import Norm

MAX_DEGREE = 20
MAX_ENRICHMENT = 10
NORMS: dict[str, Norm] = {
    "standard": norms.standard_norm,
    "graph": norms.graph_norm,
    "balanced": norms.balanced_norm,
}


@dataclass(frozen=True)
class DPG:
    """The DPG method.

    Args:
        degree: That of the fields. By default 1 on a given mesh, and chosen with the mesh otherwise.
        enrichment: How much higher the test functions' degree is. By default 2 for the standard norm, else 4.
        test_norm: "standard", "graph", "balanced", or a function written as those in `forms/norms.py`.
        tau: The weight of ‖v‖² in a graph norm. By default 1e-8 for the balanced norm, else 1e-5.

    Raises:
        InputError: An argument is wrong or past its limit.
    """

    degree: int | None = None
    enrichment: int | None = None
    test_norm: str | Norm = "balanced"
    tau: float | None = None

    def __post_init__(self) -> None:
        norm = self.test_norm
        for name, function in NORMS.items():
            if norm is function:
                norm = name
        if not callable(norm) and not (isinstance(norm, str) and norm in NORMS):
            raise InputError(
                f"test_norm must be a name or a UFL function, not {quote(norm)}.{suggest(str(norm), NORMS)}"
            )
        enrichment = (2 if norm == "standard" else ENRICHMENT) if self.enrichment is None else self.enrichment
        tau = (TAU if norm == "balanced" else 1e-5) if self.tau is None else self.tau
        checked = {
            "degree": None if self.degree is None else checks.whole("degree", self.degree, 0, MAX_DEGREE),
            "enrichment": checks.whole("enrichment", enrichment, 1, MAX_ENRICHMENT),
            "test_norm": norm,
            "tau": checks.real("tau", tau, 1e-12, 1e6),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


DEFAULT = DPG()


@dataclass(frozen=True)
class ReducedStrainFEM:
    """The paper's comparison: continuous displacements, and strains projected on one degree less.

    Args:
        degree: That of the displacements. The paper's are linear.

    Raises:
        InputError: The degree is wrong or past its limit.
    """

    degree: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "degree", checks.whole("degree", self.degree, 1, MAX_DEGREE))


@dataclass(frozen=True)
class Exact:
    """The solution of the differential equations, to round-off. It needs no mesh."""


def is_usual(method: DPG) -> bool:
    """Whether it is the default but for its degree, and so known not to lock."""
    return (method.enrichment, method.test_norm, method.tau) == (
        DEFAULT.enrichment,
        DEFAULT.test_norm,
        DEFAULT.tau,
    )


def forms_for(method: DPG, degree: int) -> ElementForms:
    assert method.enrichment is not None and method.tau is not None
    if callable(method.test_norm):
        return with_users_norm(IN_PLANE, degree, method.enrichment, norm_of(method), method.tau)
    return element_forms(IN_PLANE, degree, method.enrichment, norm_of(method), method.tau)


def norm_of(method: DPG) -> Norm:
    return partial(_apply, method.test_norm) if callable(method.test_norm) else NORMS[method.test_norm]


class _FirstFive(Coefficients):
    """For a norm that unpacks `epsilon, mu, lam, bending, delta = arch`."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self[:5])


def _apply(norm: Norm, v: Any, arch: Coefficients, tau: Any) -> Any:
    try:
        return norm(v, arch, tau)
    except ValueError:
        return norm(v, _FirstFive(*arch), tau)
