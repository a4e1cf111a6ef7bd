"""A fill that is given by its level is tried on the outer face, where less compression can be worse."""

import warnings

import pytest
from helpers import model

from arch_fenicsx import analyse, check, envelope
from arch_fenicsx.results.messages import Code

SOIL = {"type": "fill", "unit_weight": 19}
LEVEL = {"level": 3.05}
COVER = {"cover": 0.3}
# Plain concrete, which takes little tension
INTERACTION = {"interaction": [[20, 0], [-1500, 250], [-3000, 0], [-1500, -250]], "shear": 2000}
AXLE = {"type": "point", "at": 2.5, "fy": -60, "case": "axle"}


def bridge(surface, *loads, **changes):
    tables = {
        "arch": {"span": 10, "rise": 2.5},
        "section": {"shape": "rectangle", "width": 1, "depth": 0.5},
        "material": {"E": 5e6, "nu": 0.2, "unit_weight": 20},
        "supports": {"left": "clamped", "right": "clamped"},
        "load": [{"type": "self-weight"}, SOIL | surface, *loads],
        "lateral": {"held": True},
    }
    return model(**tables | changes)


def run(command, subject):
    """Return the result, and its messages on the fill."""
    with warnings.catch_warnings(action="ignore"):
        result = command(subject)
    return result, [message for message in result.record.messages if message.code is Code.FILL_ON_THE_AXIS]


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        (analyse, {"combinations": {"uls": {"default": 1, "axle": 1}}}),
        (envelope, {"traffic": {"axles": [[0, 20]]}}),
        (envelope, {"analysis": {"order": 2}}),
    ],
)
def test_the_warning_has_the_utilisation_that_its_cover_gives(command, changes):
    on_axis, (message,) = run(command, bridge(LEVEL, AXLE, strength=INTERACTION, **changes))
    on_face, messages = run(command, bridge(COVER, AXLE, strength=INTERACTION, **changes))
    first, second = (each.record.utilisation.value for each in (on_axis, on_face))
    assert second > 1.02 * first
    assert f"utilisation is {first:.3g} with" in message.text
    assert f"It is {second:.3g} with" in message.text
    assert "cover = 0.3 in place of load[2].level" in message.text
    assert (message.subject, messages) == (("load[2].level",), [])


def test_it_leaves_the_strength_of_a_verdict_open():
    tables = {"strength": INTERACTION, "combinations": {"uls": {"default": 1, "axle": 0.75}}}
    on_axis, on_face = (
        run(check, bridge(each, AXLE, **tables))[0].items["strength"] for each in (LEVEL, COVER)
    )
    assert (on_axis["status"], on_face["status"]) == ("open", "fail")
    assert f"It is {on_face['value']:.3g} with the fill on the outer face" in on_axis["reason"]


@pytest.mark.parametrize(
    ("surface", "strength"),
    [
        (LEVEL, {"compression": 5000}),
        (LEVEL | {"lateral": 1}, INTERACTION),
        (LEVEL | {"unit_weight": 0.01}, INTERACTION),
    ],
    ids=["stresses", "water", "light"],
)
def test_there_is_no_warning_where_it_does_not_matter(surface, strength):
    assert run(envelope, bridge(surface, AXLE, strength=strength))[1] == []


def test_masonry_gets_both_collapse_factors():
    tables = {"masonry": {"strength": 5000, "rising": "axle"}}
    on_axis, on_face = (
        run(check, bridge(each, AXLE, **tables))[0].items["collapse"] for each in (LEVEL, COVER)
    )
    assert on_face["value"] < 0.98 * on_axis["value"]
    assert (on_axis["status"], on_face["status"]) == ("open", "pass")
    assert f"factor is {on_axis['value']:.3g} with" in on_axis["reason"]
    assert f"It is {on_face['value']:.3g} with" in on_axis["reason"]
