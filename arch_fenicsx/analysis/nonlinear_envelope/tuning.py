"""How closely, and for how long, the worst placements are searched."""

from typing import NamedTuple


class Allowances(NamedTuple):
    """By how much a value may be missed, as a share of its quantity's peak."""

    # The envelope may miss this much in all.
    in_all: float = 1e-2
    # A promised gain of this much is left. The rest is for the error of the lines.
    usual: float = 8e-3
    # A first pass solves a few placements only. They show the peaks, and whether the first tangents are good.
    first_pass: float = 0.1
    # The reactions and the overall extremes, which are what a design quotes, are pursued this far.
    close: float = 2e-4


class Guidance(NamedTuple):
    """How far a tangent's influence lines are believed."""

    # A tangent speaks for the states whose every effect it predicts to this share of the peak.
    trusted: float = 0.03
    # A state within this share of the best may lie below a higher peak, so it is climbed too.
    rival: float = 0.05
    # A gain may be this many times what the lines promise.
    optimism: float = 1.1
    # A chosen placement should get this far into the allowance, so that it need not be chosen again.
    aim: float = 0.9
    # If a move gained nothing, a parabola leaves a quarter of its promise on the way. This allows for more.
    on_the_way: float = 1 / 3
    # Where a bar goes slack an effect has a kink, and may rise as promised for nearly all of the way.
    on_the_way_to_a_kink: float = 0.9
    # A solved placement stands in for a shorter move if it is within this share of the move's length,
    stand_in_distance: float = 1 / 6
    # and if the lines promise it this share of the move's gain.
    stand_in_gain: float = 0.7


class CheckTuning(NamedTuple):
    """How the greatest utilisation is pursued."""

    # It is found to this share of the traffic's part in it, which is the share that a rating misses.
    missed: float = 5e-5
    # That part is taken to be at least this share of the whole.
    least_part: float = 1e-2
    # Until it is known where the peaks lie, the checks have so many times their allowance.
    roughly: int = 10
    # A check within this share of it may pass it between two sections. That is twice the usual allowance.
    contending: float = 2 * Allowances().usual
    # With contact or slack bars, the vehicle is tried wherever the lines promise this share of it.
    scanned: float = 0.85


class Subdivisions(NamedTuple):
    """Into how many parts the space between two sections is cut, beside a peak."""

    # Where the peak may be an overall extreme
    of_extremes: int = 6
    # Where it may be the greatest utilisation. `traffic/peaks.py` tries the same points.
    of_checks: int = 16


class Patience(NamedTuple):
    """When the search gives up."""

    # A move that gained nothing is halved at most so often.
    max_halvings: int = 10
    # A pass has at most so many rounds.
    max_rounds: int = 40


ALLOWANCES = Allowances()
GUIDANCE = Guidance()
CHECKS = CheckTuning()
SUBDIVISIONS = Subdivisions()
PATIENCE = Patience()
