"""Messages on whether the traffic counts, and on how its worst placements were found."""

from ...model.track import Track
from ...results.messages import Code, Message, note, warning
from ...results.stability import SAFE

LEFT_OUT_OF_SOLVE = warning(
    Code.TRAFFIC_LEFT_OUT, "The traffic is left out of these results: only the envelope places it."
)
LEFT_OUT_OF_PATH = warning(
    Code.TRAFFIC_LEFT_OUT, "The traffic is left out of this path: only the envelope places it."
)
NO_FACTOR = warning(
    Code.NO_FACTOR_FOR_TRAFFIC, "No combination has a factor for traffic, so the envelope leaves it out."
)
ONLY_IN_SERVICE = warning(
    Code.NO_FACTOR_FOR_TRAFFIC,
    "Only service combinations have a factor for traffic, so the forces and any utilisation leave it out.",
)

# The search for the ranges, where effects do not add up
SEARCHED = note(
    Code.PLACEMENTS_SEARCHED,
    "Effects do not add up here, so the traffic's placements were searched. Each value is that of a solved "
    "placement, and the search stopped when no other promised 1 % of the quantity's peak more.",
)
UNSETTLED = warning(
    Code.SEARCH_UNSETTLED,
    "The search for the worst placements of the traffic did not settle, so another placement may be worse "
    "by more than 1 %. Try some as load cases.",
)

# The search for buckling in the plane
BUCKLING_PROVEN = note(
    Code.BUCKLING_PROVEN,
    f"Wherever the traffic stands, the buckling factor in the plane is at least {SAFE} under each "
    "combination that has any. That is proven: it holds with every section and bar at its own greatest "
    "compression.",
)
BUCKLING_SEARCHED = note(
    Code.BUCKLING_SEARCHED,
    "The worst placement of the traffic for buckling in the plane was searched, to 1 %. That is no proof.",
)
BUCKLING_FACTOR_JUMPS = note(
    Code.BUCKLING_FACTOR_JUMPS,
    "A buckling factor jumps where a bar goes slack or the arch leaves the ground, so a placement between "
    "those that were tried may have a lower one.",
)

TOO_MANY_MODES = "Too many modes may govern."

# The search out of the plane
LATERAL_BUCKLING_SEARCHED = note(
    Code.LATERAL_BUCKLING_SEARCHED,
    "The worst placement of the traffic for lateral buckling was searched, to 1 %. That is no proof.",
)
SOME_LATERAL_PLACEMENTS = note(
    Code.SOME_LATERAL_PLACEMENTS,
    "The ranges out of the plane are over the placements that come nearest to lateral buckling, and a few "
    "others. Another may give more.",
)
LATERAL_FORCES_OF_ANY_PLACEMENT = note(
    Code.LATERAL_FORCES_OF_ANY_PLACEMENT,
    "The utilisation takes the worst lateral forces of those placements with every other, so it may be a "
    "little above that of the placement which it names.",
)


def no_factor_for(track: Track) -> Message:
    return warning(
        Code.NO_FACTOR_FOR_TRAFFIC,
        f"No combination has a factor for the load model '{track.name}', so the envelope leaves it out.",
    )


def no_rating(why: str) -> Message:
    return warning(Code.SEARCH_UNSETTLED, f"There is no rating. {why}")


def why_unsettled(trouble: str) -> str:
    """Return why a choice counts as unchecked for buckling, after its search gave up."""
    return (
        "The search for the worst placement of its traffic did not settle, so another may be worse. "
        f"{trouble}"
    )
