"""The methods that `solve` takes."""

from dataclasses import dataclass

from ..errors import InputError, quote, suggest
from ..forms.norms import Norm
from ..scaled import checks
from .element_forms import NORMS

MAX_DEGREE = 20
MAX_ENRICHMENT = 10


@dataclass(frozen=True)
class DPG:
    """The DPG method, with fields of `degree` and test functions of `degree + enrichment`.

    Without a degree it is 1 on a given mesh, and is chosen with the mesh otherwise. `test_norm` is
    "standard", "graph", "balanced" or a function written as those in `forms/norms.py`. The enrichment
    defaults to 2 for the standard norm and else to 4; `tau` to 1e-8 for the balanced norm and else to 1e-5.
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
        enrichment = (2 if norm == "standard" else 4) if self.enrichment is None else self.enrichment
        tau = (1e-8 if norm == "balanced" else 1e-5) if self.tau is None else self.tau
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
    """The paper's comparison: continuous linear displacements, and strains projected to constants."""


@dataclass(frozen=True)
class Exact:
    """The solution of the differential equations, to round-off. It needs no mesh."""
