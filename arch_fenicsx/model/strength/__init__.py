"""The checks of strength, each as the greatest of some linear functions of a section's forces: its faces."""

from .bar import BarChecks
from .checks import check_named
from .member import FORCES_CHECKED, LATERAL_FORCES, PLANE_FORCES, MemberChecks
from .structure import Checks

__all__ = [
    "FORCES_CHECKED",
    "LATERAL_FORCES",
    "PLANE_FORCES",
    "BarChecks",
    "Checks",
    "MemberChecks",
    "check_named",
]
