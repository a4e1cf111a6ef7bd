"""The report of a verdict, which fits on five printed pages. `items.py` says what each item adds to it."""

from .items import verdict_diagrams, verdict_display
from .report import JSON_FILE, write_verdict_report

__all__ = ["JSON_FILE", "verdict_diagrams", "verdict_display", "write_verdict_report"]
