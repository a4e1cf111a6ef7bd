"""The load models that the examples show, on a simple beam where their moments are known."""

import re
import tomllib

import pytest
from helpers import EXAMPLES, example

from arch_fenicsx import Model, envelope

pytestmark = pytest.mark.usefixtures("few_sections")

KIP = 4448.2216152605
FOOT = 0.3048


def commented_blocks():
    """Return the tables of each run of indented comments in the road bridge."""
    runs = re.findall(r"(?:^#     .*\n)+", (EXAMPLES / "road-bridge.toml").read_text(), re.MULTILINE)
    return [tomllib.loads(re.sub(r"(?m)^#", "", run)) for run in runs]


def at_midspan(tables, span):
    """Return the greatest moment there under the traffic of some tables, on a beam without weight."""
    beam = {
        "arch": {"span": span, "rise": 0},
        "section": {"shape": "rectangle", "width": "2 m", "depth": "2 m"},
        "supports": {"left": "pinned", "right": "roller"},
        "load": [{"type": "point", "at": "left", "fy": "-1 kN", "case": case} for case in ("dead", "cold")],
        "output": {"at": ["midspan"]},
    }
    return envelope(Model(**tables | beam)).stations[0]["M"]["max"]


def test_load_model_1():
    lm1, _ = commented_blocks()
    found = at_midspan(example("road-bridge") | lm1, "20 m")
    axles = (0.75 * 300 + 0.25 * 200) * (5 + 4.4)
    lane = 3 * (0.75 * 9 + 0.25 * 2.5) * 50
    assert (found["value"], found["traffic"]) == (pytest.approx(1350 * (axles + lane)), "lm1")


@pytest.mark.parametrize(
    ("feet", "name", "of_axles"), [(30, "tandem", 25 * (7.5 + 5.5)), (100, "truck", 32 * (25 + 18) + 8 * 18)]
)
def test_the_tandem_of_hl_93_governs_a_short_span_and_the_truck_a_long_one(feet, name, of_axles):
    _, hl93 = commented_blocks()
    found = at_midspan(example("road-bridge") | hl93, f"{feet} ft")
    moment = 1.75 * (1.33 * of_axles + 0.64 * feet**2 / 8) * KIP * FOOT
    assert (found["value"], found["traffic"]) == (pytest.approx(moment), name)


@pytest.mark.filterwarnings("ignore:The load case 'cold'")
def test_load_model_71():
    tables = example("rail-bridge")
    for table in tables["traffic"]:
        del table["cover"], table["spread"], table["contact"]
    found = at_midspan(tables, "20 m")
    assert (found["value"], found["traffic"]) == (pytest.approx(1.93 * 6075.2e3), "lm71")
