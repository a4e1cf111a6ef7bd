"""Elastic arches by Heuer and Niemi's DPG method, in FEniCSx."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import AccuracyError, ArchError, InputError, MechanismError, StabilityError
from .errors import needs_fenicsx as _needs_fenicsx

if TYPE_CHECKING:
    from .analysis.envelope import Envelope, envelope
    from .analysis.influence import InfluenceLine, influence
    from .analysis.path import LoadPath, load_path
    from .analysis.results import Result, Results
    from .analysis.static import analyse
    from .model.model import Model, read_model
    from .output.diagrams import plot
    from .output.export import save
    from .scaled.problem import PointLoad, Problem
    from .scaled.stability import curvature_constants, stability_constant
    from .solver.matrices import matrices
    from .solver.methods import DPG, Exact, ReducedStrainFEM
    from .solver.solution import Solution
    from .solver.solve import solve
    from .sweeps.function import sweep

__version__ = "0.2.0"

__all__ = [
    "DPG",
    "AccuracyError",
    "ArchError",
    "Envelope",
    "Exact",
    "InfluenceLine",
    "InputError",
    "LoadPath",
    "MechanismError",
    "Model",
    "PointLoad",
    "Problem",
    "ReducedStrainFEM",
    "Result",
    "Results",
    "Solution",
    "StabilityError",
    "analyse",
    "curvature_constants",
    "envelope",
    "influence",
    "load_path",
    "matrices",
    "plot",
    "read_model",
    "save",
    "solve",
    "stability_constant",
    "sweep",
]

# Names load on first use, so that the command line's help does not wait for FEniCSx.
_MODULES = {
    "analysis.envelope": ("Envelope", "envelope"),
    "analysis.influence": ("InfluenceLine", "influence"),
    "analysis.path": ("LoadPath", "load_path"),
    "analysis.results": ("Result", "Results"),
    "analysis.static": ("analyse",),
    "model.model": ("Model", "read_model"),
    "output.diagrams": ("plot",),
    "output.export": ("save",),
    "scaled.problem": ("PointLoad", "Problem"),
    "scaled.stability": ("curvature_constants", "stability_constant"),
    "solver.matrices": ("matrices",),
    "solver.methods": ("DPG", "Exact", "ReducedStrainFEM"),
    "solver.solution": ("Solution",),
    "solver.solve": ("solve",),
    "sweeps.function": ("sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            with _needs_fenicsx():
                globals()[name] = getattr(import_module(f".{module}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
