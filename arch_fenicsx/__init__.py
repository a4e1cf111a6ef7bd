"""Elastic and masonry arches by Heuer and Niemi's DPG method, in FEniCSx."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import AccuracyError, ArchError, InputError, MechanismError, StabilityError
from .errors import needs_fenicsx as _needs_fenicsx
from .memory import guarded as _guarded
from .start_up import prepare_binary_build as _prepare_binary_build

if TYPE_CHECKING:
    from .analysis.envelope import envelope
    from .analysis.influence import influence
    from .analysis.static import analyse
    from .analysis.verdict.check import check
    from .model.model import Model, read_model
    from .output.export import save
    from .output.plotting import plot
    from .paper.constants import curvature_constants, stability_constant
    from .paper.inf_sup import inf_sup
    from .paper.matrices import matrices
    from .paper.methods import DPG, Exact, ReducedStrainFEM
    from .paper.modes import buckling, vibration
    from .paper.paths import ScaledPath
    from .paper.problem import PointLoad, Problem
    from .paper.solution import Solution
    from .paper.solve import solve
    from .paper.systems.modes import eigenmodes
    from .paper.systems.system import System
    from .paths import load_path
    from .results.public.cases import Result, Results
    from .results.public.envelope import Envelope
    from .results.public.influence import InfluenceLine
    from .results.public.path import LoadPath
    from .results.public.verdict import Verdict
    from .sweeps.function import sweep

__version__ = "0.4.0"

_prepare_binary_build()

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
    "ScaledPath",
    "Solution",
    "StabilityError",
    "System",
    "Verdict",
    "analyse",
    "buckling",
    "check",
    "curvature_constants",
    "eigenmodes",
    "envelope",
    "inf_sup",
    "influence",
    "load_path",
    "matrices",
    "plot",
    "read_model",
    "save",
    "solve",
    "stability_constant",
    "sweep",
    "vibration",
]

# Names load on first use, so that the command line's help does not wait for FEniCSx.
_MODULES = {
    "model.model": ("Model", "read_model"),
    "output.plotting": ("plot",),
    "output.export": ("save",),
    "paper.constants": ("curvature_constants", "stability_constant"),
    "paper.inf_sup": ("inf_sup",),
    "paper.matrices": ("matrices",),
    "paper.methods": ("DPG", "Exact", "ReducedStrainFEM"),
    "paper.modes": ("buckling", "vibration"),
    "paper.paths": ("ScaledPath",),
    "paper.problem": ("PointLoad", "Problem"),
    "paper.solution": ("Solution",),
    "paper.solve": ("solve",),
    "paper.systems.modes": ("eigenmodes",),
    "paper.systems.system": ("System",),
    "paths": ("load_path",),
    "results.public.cases": ("Result", "Results"),
    "analysis.envelope": ("envelope",),
    "results.public.envelope": ("Envelope",),
    "analysis.influence": ("influence",),
    "results.public.influence": ("InfluenceLine",),
    "results.public.path": ("LoadPath",),
    "analysis.static": ("analyse",),
    "analysis.verdict.check": ("check",),
    "results.public.verdict": ("Verdict",),
    "sweeps.function": ("sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            with _needs_fenicsx():
                import_module(f".{module}", __name__)
            _export_loaded()
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _export_loaded() -> None:
    """Export the names of every loaded module, since a function returns classes that nobody has asked for."""
    for module, names in _MODULES.items():
        if f"{__name__}.{module}" in sys.modules:
            loaded = import_module(f".{module}", __name__)
            for name in set(names) - globals().keys():
                globals()[name] = _guarded(getattr(loaded, name))


def __dir__() -> list[str]:
    return list(__all__)
