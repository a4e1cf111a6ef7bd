"""What the verdict on masonry says beside its factor: the work, the thrust, the friction and the ties."""

import numpy as np
import pytest
from masonry_arches import WEIGHT, point, reference, solved, vault

from arch_fenicsx import InputError, Model, check, plot
from arch_fenicsx.output.display import Display
from arch_fenicsx.output.verdict.collapse import collapse_section

pytestmark = pytest.mark.filterwarnings("ignore")

STRONG = {"strength": 3000}


def road(traffic, **changes):
    return check(Model(**vault(load=[WEIGHT], combinations={}, masonry=STRONG, traffic=traffic) | changes))


def section_of(verdict):
    record = verdict.record
    return collapse_section(record.items["collapse"], record, Display(record.structure))


@pytest.mark.parametrize(
    ("traffic", "masonry"),
    [
        ({"axles": [[0, 10], [1.5, 10]]}, STRONG),
        ({"axles": [[0, 10]], "lane": 1, "clear": 0.5, "to": 4}, STRONG),
        ({"axles": [[0, 10]]}, STRONG | {"friction": 0.2}),
    ],
)
def test_the_work_of_axles_on_joints_that_move_adds_up(traffic, masonry):
    verdict = road(traffic, masonry=masonry)
    found = verdict.items["collapse"]["masonry"]["collapse"]
    assert min(abs(hinge["x"] - x) for hinge in found["hinges"] for x in found["axles"]) < 1e-6
    _, table = section_of(verdict).tables
    weight, sinks, work = np.array([row[-3:] for row in table.rows], float).T
    assert work.sum() == pytest.approx(found["work"]["rising"], rel=5e-4)
    assert weight * sinks == pytest.approx(work, abs=2e-3)


def test_each_end_of_the_thrust_names_its_choice():
    alone = solved(reference("semicircle"))["thrust"]
    verdict = check(Model(**reference("semicircle", combinations={"uls": {"default": [1, 1.2]}})))
    ends = verdict.items["collapse"]["masonry"]["thrust_choices"]
    wanted = {"min": (1.2, "min"), "max": (1, "max"), "greatest": (1.2, "max")}
    for name, (factor, end) in wanted.items():
        assert ends[name] == {"value": pytest.approx(factor * alone[end]), "choice": {"default": factor}}
    assert f"to {1.2 * alone['max']:.5g}, under uls [1.2 default]" in " ".join(section_of(verdict).paragraphs)


def test_the_friction_that_is_named_stops_the_sliding():
    def verdict(friction, live=1):
        masonry = STRONG | {"rising": "live", "friction": friction}
        return check(Model(**vault(masonry=masonry, combinations={"both": {"default": 1, "live": live}})))

    slides = verdict(0.2)
    enough = float(slides.items["collapse"]["reason"].split("A friction of ")[1].split()[0])
    assert (slides.verdict, verdict(enough).verdict, verdict(enough - 0.02).verdict) == (
        "open",
        "pass",
        "open",
    )
    section = section_of(slides)
    assert "at least this" not in " ".join(section.paragraphs)
    assert section.tables[0].columns[-1].head == "slip [δ]"
    assert verdict(0.2, live=20).items["collapse"]["reason"].endswith("Sliding governs under 'both'.")


def test_a_weightless_arch_has_the_factor_0_without_a_sign():
    verdict = check(Model(**vault(masonry={"rising": "live"}, combinations={"both": {"live": 1}})))
    assert verdict.items["collapse"]["reason"].startswith("The collapse factor is 0,")


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_a_tie_is_used_by_the_least_thrust(share):
    pinned = vault(
        load=[WEIGHT], combinations={}, masonry=STRONG, supports={"left": "pinned", "right": "pinned"}
    )
    thrust = solved(pinned)["thrust"]["min"]
    tie = {"area": 1e-3, "E": 2e8, "strength": thrust / share / 1e-3}
    tied = pinned | {"supports": {"left": "pinned", "right": "roller"}, "tie": [tie]}
    item = check(Model(**tied)).items["collapse"]
    assert item["masonry"]["ties"] == [pytest.approx({"tie": 1, "force": thrust, "utilisation": share})]
    assert ("tie[1] yields: the arch needs 1.1 times" in item["reason"]) == (share > 1)


def test_each_load_model_has_its_least_factor_over_the_combinations():
    models = [{"name": "light", "axles": [[0, 10]]}, {"name": "heavy", "axles": [[0, 20]]}]
    combinations = {"a": {"default": 1, "light": 1}, "b": {"default": 1, "heavy": 1.5}}
    verdict = road(models, combinations=combinations)
    item = verdict.items["collapse"]
    assert item["load_models"] == pytest.approx(
        {"light": 3 * item["value"], "heavy": item["value"]}, rel=1e-5
    )
    assert [row[0] for row in section_of(verdict).tables[-1].rows] == ["light", "heavy"]
    assert plot(verdict, "crossing").axes[0].get_ylim()[0] == 0


def test_too_many_ways_get_advice_that_suits_masonry():
    loads = [point(x) | {"case": f"p{x}"} for x in range(1, 8)]
    combinations = {"uls": {load["case"]: [0, 1] for load in loads}}
    with pytest.raises(InputError, match=r"128 ways.*Split it"):
        check(Model(**vault(load=loads, combinations=combinations, masonry=STRONG)))
