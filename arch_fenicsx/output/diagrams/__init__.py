"""The pictures of models and results. `catalogue` says which of them each result has."""

from .catalogue import (
    DiagramName,
    Drawers,
    case_diagrams,
    envelope_diagrams,
    survey_diagrams,
    vibration_diagrams,
)
from .drawing.figures import reusing_figures
from .drawing.png import write_png
from .influence import influence_diagram
from .path import path_diagram
from .structure.loads import model_diagram

__all__ = [
    "DiagramName",
    "Drawers",
    "case_diagrams",
    "envelope_diagrams",
    "influence_diagram",
    "model_diagram",
    "path_diagram",
    "reusing_figures",
    "survey_diagrams",
    "vibration_diagrams",
    "write_png",
]
