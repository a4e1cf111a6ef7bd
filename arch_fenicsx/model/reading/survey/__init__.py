"""Read the points of a survey from a CSV file, as instruments, spreadsheets and people save it."""

from .files import SurveyFile, SurveyFolder
from .points import Survey, read_survey

__all__ = ["Survey", "SurveyFile", "SurveyFolder", "read_survey"]
