"""The classes that users get. Each wraps a record, and gives its parts as the JSON has them."""

from .cases import Results
from .envelope import Envelope
from .influence import InfluenceLine
from .path import LoadPath
from .verdict import Verdict

# What the commands give
CommandResult = Results | Envelope | InfluenceLine | LoadPath | Verdict
