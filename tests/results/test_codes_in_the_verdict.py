"""What design codes ask for, in `check` and in its report, against the statics of simple structures."""

import pytest
from test_deflection_limits import AXLE, SERVICE, STIFFNESS
from test_deflection_limits import beam as limited_beam
from test_strength_factors import DEAD, RESISTANCE
from test_strength_factors import beam as timber_beam
from test_struts import PULL, tied

from arch_fenicsx import check
from arch_fenicsx.output.verdict.items import section_of, verdict_display

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WITHOUT_TRAFFIC = {"uls": {"dead": 1.35}, "rare": {"dead": 1}, "live": {"dead": 0.5}}


def test_the_sum_by_hand_has_the_factor_on_the_strengths():
    item = check(timber_beam({"long": 0.6, "short": 0.9})).record.items["strength"]
    (working,) = item.state.workings
    assert [item.value, working.utilisation] == pytest.approx([1.35 * DEAD / (0.6 * RESISTANCE)] * 2)
    assert all(addend.is_as_stated for addend in working.addends)
    assert working.addends[0].divisors[-1].meaning == "strength.factors.long"


@pytest.mark.parametrize("strength", [None, 2e5])
def test_a_strut_is_worked_against_its_resistance_and_leaves_buckling_settled(strength):
    items = check(tied(20, strength, resistance=40)).record.items
    (working,) = items["strength"].state.workings
    assert (working.check, working.utilisation) == ("buckling", pytest.approx(20 * PULL / 40))
    assert working.addends[0].is_as_stated
    assert "tie[1]" not in items["buckling"].reason


@pytest.mark.parametrize(("limit", "status"), [(0.021, "pass"), (0.019, "fail")])
def test_the_deflection_is_an_item_and_what_has_no_limit_is_named(limit, status):
    verdict = check(limited_beam({"live": limit})).to_dict()
    item = verdict["items"]["deflection"]
    assert (item["status"], item["case"], item["limit"]) == (status, "live", limit)
    assert [item["value"], item["uy"], item["x"]] == pytest.approx([AXLE / limit, -AXLE, 10])
    assert [each for each in verdict["not_checked"] if "deflection" in each] == ["deflection under 'rare'"]


def test_a_service_load_that_is_not_carried_fails_the_deflection():
    pushed = [{"type": "point", "at": "right", "fx": -2 * 9.87 * STIFFNESS / 20**2, "case": "dead"}]
    combinations = {"uls": {"dead": 0.01}, "rare": {"dead": 1}}
    analysis = SERVICE | {"order": 2, "service": ["rare"]}
    given = limited_beam("L/400", load=pushed, traffic=None, combinations=combinations, analysis=analysis)
    item = check(given).to_dict()["items"]["deflection"]
    assert (item["status"], item["value"]) == ("fail", None)
    assert "cannot carry 'rare'" in item["reason"]


def test_the_report_works_the_deflection_by_hand():
    record = check(limited_beam("L/400", traffic=None, combinations=WITHOUT_TRAFFIC)).record
    section = section_of(record.items["deflection"], record, verdict_display(record))
    limit, ratio = section.tables[0].rows
    assert limit == ["limit", "L/400", "20 / 400", "0.05"]
    assert ratio == ["ratio", "|uy| / limit", "0.03333 / 0.05", "0.6667"]
