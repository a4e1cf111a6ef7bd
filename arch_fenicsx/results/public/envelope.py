"""What `envelope` returns."""

from functools import cached_property

from .. import json
from ..records import EnvelopeRecord
from .cases import Results
from .members import JsonView
from .view import ViewWithMessages


class Envelope(ViewWithMessages[EnvelopeRecord]):
    """The ranges of all effects. Its dicts are those of the JSON, which docs/results.md describes.

    Attributes:
        reactions: The ranges at the left and the right support.
        stations: The ranges at the model's output positions.
        along: The ranges at 101 points or more, and on both sides of each jump.
        extremes: The ranges over the whole arch.
        error_estimate: Relative to each field's largest value.
        warnings: Sentences on what may be wrong.
        results: The cases and combinations without traffic.
        ties: Each tie's force and stress.
        notes: Sentences on what was done.
        supports: The reactions of each inner support.
        hangers: Each hanger's force and stress.
        deck: The deck's `stations`, `along` and `extremes`, or None.
        columns: The `stations` at the two ends of each, and its `extremes`.
        lateral: Out of the plane: `stations`, `along`, `extremes`, `braces`, and `buckling` by combination.
        utilisation: With a strength, the greatest: its value, check, member, x, s, case and traffic.
        rating: The least multiple of the traffic at which a utilisation reaches 1, with the same places.
        deflection: With `limits`, the greatest |uy| over its limit, with its `uy`, `limit`, place and cause.
        masonry: With `[masonry]`, by combination: its `collapse`, or else its `least_depth` and `thrust`.
    """

    _shown = ("reactions", "error_estimate", "warnings", "notes", "utilisation", "rating")

    @cached_property
    def results(self) -> Results:
        return Results(self.record.without_traffic)

    @cached_property
    def reactions(self) -> json.Json:
        return json.reactions(self.record.in_plane)

    @cached_property
    def stations(self) -> list[json.Json]:
        return [json.station(each, json.ranges) for each in self.record.in_plane.arch.stations]

    @cached_property
    def along(self) -> list[json.Json]:
        return [json.station(each, json.ranges) for each in self.record.in_plane.arch.along]

    @cached_property
    def extremes(self) -> json.Json:
        return json.ranges(self.record.in_plane.arch.extremes)

    @property
    def error_estimate(self) -> float:
        return self.record.error_estimate

    @cached_property
    def ties(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.bars, "tie")

    @cached_property
    def hangers(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.bars, "hanger")

    @cached_property
    def supports(self) -> list[json.Json]:
        return json.elements(self.record.in_plane.supports, "support")

    @cached_property
    def deck(self) -> JsonView | None:
        deck = self.record.in_plane.deck
        return JsonView(json.member_ranges(deck)) if deck else None

    @cached_property
    def columns(self) -> list[JsonView]:
        return [JsonView(json.member_ranges(column)) for column in self.record.in_plane.columns]

    @cached_property
    def lateral(self) -> JsonView | None:
        plane = self.record.lateral
        return JsonView(json.lateral_envelope(plane)) if plane else None

    @cached_property
    def utilisation(self) -> json.Json | None:
        return json.utilisation(self.record.utilisation)

    @cached_property
    def deflection(self) -> json.Json | None:
        return json.deflection(self.record.deflection)

    @cached_property
    def rating(self) -> json.Json | None:
        return json.rating(self.record.rating)

    @cached_property
    def masonry(self) -> dict[str, json.Json] | None:
        return json.masonry_by_combination(self.record) or None

    @cached_property
    def buckling(self) -> dict[str, list[json.Json]] | None:
        """Each combination's factors and modes under its worst traffic, which the first of them gives."""
        return json.buckling_by_combination(self.record.in_plane).get("buckling")

    @cached_property
    def buckling_note(self) -> dict[str, str] | None:
        return json.buckling_by_combination(self.record.in_plane).get("buckling_note")

    def to_dict(self) -> json.Json:
        """Return what `arch-fenicsx envelope --json` prints."""
        return json.envelope(self.record)
