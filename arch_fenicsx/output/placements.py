"""The extremes of an envelope that traffic causes, for the table and the diagram of where it stands."""

from typing import NamedTuple

from ..model.elements import ElementId
from ..results.quantities import UTILISATION
from ..results.records import EnvelopeRecord
from ..results.values import NO_TRAFFIC, Extreme, TrafficPosition

# An axle within this share of the span from an end is still on the span.
END_MARGIN = 1e-9


class PlacedExtreme(NamedTuple):
    """The "min" or the "max" of a quantity. Its member is None where that can only be the arch."""

    member: ElementId | None
    quantity: str
    end: str
    extreme: Extreme

    @property
    def traffic(self) -> TrafficPosition:
        return self.extreme.cause.traffic if self.extreme.cause else NO_TRAFFIC

    @property
    def prefix(self) -> str:
        """The member's name and a space, or nothing."""
        return f"{self.member} " if self.member else ""


def placements(envelope: EnvelopeRecord) -> list[PlacedExtreme]:
    """Return each extreme of the arch or the deck that has traffic on the span.

    The greatest utilisation is among them on whichever member it lies.
    """
    spans = envelope.in_plane.spans
    found = []
    for member in spans:
        name = member.part.id if envelope.structure.deck else None
        for quantity, extremes in member.extremes.items():
            found += [PlacedExtreme(name, quantity, end, each) for end, each in extremes.ends.items()]
    worst = envelope.utilisation
    if worst and worst.location and worst.location.member not in [member.part.id for member in spans]:
        found.append(PlacedExtreme(worst.location.member, UTILISATION, "max", worst))
    return [each for each in found if each.traffic.is_on_the_span]


def on_span(position: TrafficPosition, x: float) -> bool:
    """Tell whether an axle of this position, at x, stands where its load model runs."""
    track = position.track
    return bool(track and track.reaches(x, END_MARGIN * track.span))
