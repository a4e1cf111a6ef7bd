"""What the diagrams show, and that their labels can be read."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from helpers import REFERENCE, example, model
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color
from PIL import Image

from arch_fenicsx import InputError, Model, analyse, envelope, influence, plot, read_model, save
from arch_fenicsx.output.diagrams.drawing.placing import Box, Wish, place
from arch_fenicsx.output.diagrams.drawing.png import write_png
from arch_fenicsx.output.diagrams.drawing.style import BLUE, RED
from arch_fenicsx.output.diagrams.structure.reactions import COLOUR as REACTION
from arch_fenicsx.results.quantities import KINDS, QUANTITIES

CASE_DIAGRAMS = ("loads", "deflection", "N", "V", "M", "stress", "thrust")


@pytest.fixture(scope="module")
def three_cases():
    return analyse(read_model(REFERENCE / "faults" / "pictures.toml"))


@pytest.fixture(scope="module")
def bridge():
    return envelope(Model(**example("road-bridge")))


def labels(figure, colour=None):
    return [text.get_text() for text in figure.axes[0].texts if colour in (None, text.get_color())]


def shafts(figure, colour):
    """The arrows' shafts of one colour, which are the last line of it, as lists of x + iy."""
    line = [line for line in figure.axes[0].lines if line.get_color() == colour][-1]
    points = line.get_xydata() @ [1, 1j]
    return [part[:-1] for part in np.split(points, np.flatnonzero(np.isnan(points)) + 1)[:-1]]


def direction(shaft):
    return (shaft[-1] - shaft[0]) / abs(shaft[-1] - shaft[0])


def assert_legible(figure):
    """Matplotlib's own boxes of all the texts lie apart, and within the figure."""
    FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    texts = figure.texts + axes.texts
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_visible():
            texts += [axis.label, *axis.get_ticklabels()]
    boxes = [(text.get_text(), text.get_window_extent()) for text in texts if text.get_text()]
    for text, box in boxes:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
    assert [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)] == []


def test_both_extremes_at_one_point_are_labelled(three_cases):
    assert {"-42.511", "53.84"} <= set(labels(plot(three_cases["dead"], "V")))


def test_a_combination_draws_its_loads_with_their_factors(three_cases):
    figure = plot(three_cases["uls"], "loads")
    assert [text for text in labels(figure) if text not in labels(figure, REACTION)] == ["135", "45"]
    assert [direction(shaft) for shaft in shafts(figure, BLUE) + shafts(figure, RED)] == pytest.approx(
        [-1j, -1]
    )
    assert "crane" not in [text.get_text() for text in figure.texts]


def test_factors_reach_every_kind_of_load():
    loads = [
        {"type": "distributed", "direction": "normal", "value": [-2, 4]},
        {"type": "point", "at": 5, "moment": 7},
        {"type": "temperature", "uniform": 10},
    ]
    supports = {"left": "pinned", "right": {"type": "pinned", "dy": -0.01}}
    figure = plot(
        analyse(model(load=loads, supports=supports, combinations={"c": {"default": -2}}))["c"], "loads"
    )
    assert labels(figure, BLUE) == ["14", "4 through 0 to 8", "dy = 0.02"]
    assert "default: -2 × temperature (uniform 10)" in [text.get_text() for text in figure.texts]


def test_a_projected_ramp_is_linear_in_x():
    ramp = {"type": "distributed", "direction": "y", "per": "projection", "value": [0, -6]}
    thin = {"area": 1, "inertia": 0.01, "shear_area": 1}
    figure = plot(model(arch={"span": 20, "rise": 10}, section=thin, load=[ramp]))
    tails = np.array([shaft[0] for shaft in shafts(figure, BLUE)])
    height = tails.imag - np.sqrt(np.maximum(100 - (tails.real - 10) ** 2, 0))
    assert height == pytest.approx(np.polyval(np.polyfit(tails.real, height, 1), tails.real), abs=1e-6)
    assert np.ptp(height) > 0.5 and labels(figure) == ["0 to 6 projected"]


@pytest.mark.parametrize("sign", [1, -1])
def test_reactions_point_the_way_that_they_act(sign):
    load = [{"type": "point", "at": "right", "fx": 3 * sign, "fy": -2 * sign}]
    cantilever = model(arch={"span": 10, "rise": 0}, supports={"left": "clamped", "right": "free"}, load=load)
    figure = plot(analyse(cantilever), "loads")
    fy, fx, moment = shafts(figure, REACTION)
    assert labels(figure, REACTION) == ["2", "3", "20"]
    assert [direction(fy), direction(fx)] == pytest.approx([1j * sign, -sign])
    assert np.sign(np.angle(moment[-1] / moment[0])) == sign


@pytest.mark.parametrize(
    "arch",
    [
        {"span": 10, "rise": 0},
        {"radius": 5, "angle": 350},
        {"radius": 1e6, "angle": 1e-3, "start_slope": 90},
        {"shape": "parabolic", "span": 2, "rise": 20},
    ],
)
def test_no_label_hides_another_where_loads_crowd(arch):
    loads = [
        {"type": "point", "at": {"arc": 0.02}, "fy": -1111.1 * k, "moment": 777.7 * k} for k in range(1, 9)
    ]
    loads += [{"type": "distributed", "direction": "normal", "value": [-k, 9]} for k in range(1, 5)]
    supports = {"left": {"type": "clamped", "dx": 0.001, "dy": -0.002}, "right": "clamped"}
    results = analyse(model(title="A long title " * 30, arch=arch, load=loads, supports=supports))
    assert len(labels(plot(results, "loads"))) >= 25
    for diagram in CASE_DIAGRAMS:
        assert_legible(plot(results, diagram))


def test_the_diagrams_of_the_bridge_are_legible(bridge):
    for diagram in ("N", "V", "M", "stress", "traffic"):
        assert_legible(plot(bridge, diagram))
    assert_legible(plot(bridge.results["uls-cold"], "loads"))
    assert_legible(plot(influence(Model(**example("road-bridge")), "V", "1 m")))


def test_labels_lie_apart_even_where_there_is_no_room():
    random = np.random.default_rng(1)
    wishes = [
        Wish(complex(*random.uniform(0, 20, 2)), 1j, complex(random.uniform(10, 90), 12)) for _ in range(60)
    ]
    spots = place(wishes, np.linspace(0, 100, 50) + 0j, Box(0, 100, -20, 50))
    for (one, a), (other, b) in combinations(zip(wishes, spots, strict=True), 2):
        apart, needed = a.centre - b.centre, (one.size + other.size) / 2 - 1e-9 * (1 + 1j)
        assert abs(apart.real) >= needed.real or abs(apart.imag) >= needed.imag


def test_a_label_keeps_off_a_line():
    (spot,) = place([Wish(0j, 1j, 40 + 12j)], np.linspace(-99, 99, 99) + 9j, Box(-99, 99, -99, 99))
    assert abs(spot.centre.imag - 9) >= 6 and not spot.covers


def test_the_traffic_is_drawn_where_it_stands(bridge):
    figure = plot(bridge, "traffic")
    (axes,) = figure.axes
    names = [label.get_text().partition(":")[0] for label in axes.get_yticklabels()]
    row = -names.index("M max")
    drawn = [line.get_xdata()[np.abs(line.get_ydata() - row) < 0.5] for line in axes.lines]
    axles, lane, place = [x for x in drawn if len(x)]
    found = bridge.extremes["M"]["max"]
    assert axles == pytest.approx(found["axles"])
    assert lane == pytest.approx(np.ravel(found["lane"]))
    assert place == pytest.approx([found["x"]] * 2)
    with pytest.raises(InputError, match="traffic that causes"):
        plot(envelope(model()), "traffic")


def test_the_quick_png_looks_like_matplotlibs(bridge):
    figure = plot(bridge, "stress")
    write_png(figure, Path("quick.png"))
    figure.savefig("plain.png")
    quick, plain = (
        np.asarray(Image.open(name).convert("RGB").crop((0, 0, 900, 400)).reduce(10), float)
        for name in ("quick.png", "plain.png")
    )
    assert np.abs(quick - plain).mean() < 2 and (quick[0, 0] == 255).all()


@pytest.mark.parametrize("diagram", ["stress", "deflection", "traffic", "M"])
def test_the_ticks_follow_the_limits_that_a_user_sets(bridge, diagram):
    figure = plot(bridge, diagram)
    (axes,) = figure.axes
    axes.set_xlim(12, 13)
    FigureCanvasAgg(figure).draw()
    ticks = axes.get_xticklabels()
    assert len(ticks) >= 3
    for tick in ticks:
        box = tick.get_window_extent()
        x, _ = axes.transData.inverted().transform(((box.x0 + box.x1) / 2, 0))
        assert 12 <= float(tick.get_text()) <= 13
        assert float(tick.get_text()) == pytest.approx(x, abs=0.01)
    assert not [text for text in figure.texts if text.get_text().isdigit()]


def test_a_label_stays_beside_its_point_and_leaves_the_view_with_it():
    figure = plot(influence(model(), "V", "8"))
    (axes,) = figure.axes

    def pixels():
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return np.array(canvas.buffer_rgba())

    axes.set_xlim(7.9, 8.1)
    assert_legible(figure)
    axes.set_xlim(1, 5)
    with_labels = pixels()
    assert len(axes.texts) == 2
    for text in list(axes.texts):
        text.remove()
    assert (pixels() == with_labels).all()


def drift(case, value, start, end, direction="down"):
    load = {"type": "distributed", "case": case, "direction": direction, "value": value}
    return load | {"from": start, "to": end} | ({"per": "projection"} if direction == "down" else {})


def arrow_lengths(figure):
    """The lengths of the arrows in the first two cases' colours, from their tails to their tips."""
    lengths = []
    for colour in (BLUE, RED):
        (heads,) = [each for each in figure.axes[0].collections if same_color(each.get_facecolor(), colour)]
        tips = [path.vertices[0] @ [1, 1j] for path in heads.get_paths()]
        tails = [shaft[0] for shaft in shafts(figure, colour)]
        lengths.append(np.abs(np.subtract(tips, tails)))
    return lengths


@pytest.mark.parametrize("direction", ["down", "normal", "tangent"])
def test_distributed_loads_are_drawn_to_one_scale(direction):
    loads = [drift("left", 9, "left", "crown"), drift("right", 18, "crown", "right", direction)]
    drifts = model(load=loads, combinations={"c": {"left": 3, "right": 1}})
    left, right = arrow_lengths(plot(drifts))
    assert left == pytest.approx(left[0]) and right == pytest.approx(2 * left[0])
    left, right = arrow_lengths(plot(analyse(drifts)["c"], "loads"))
    assert right == pytest.approx(left[0] * 18 / 27)


@pytest.mark.parametrize("direction", ["down", "tangent"])
def test_a_load_too_small_for_arrows_is_still_a_line_with_its_label(direction):
    figure = plot(model(load=[drift("a", 1000, "left", "crown"), drift("b", 1, "crown", "right", direction)]))
    (line,) = shafts(figure, RED)
    assert np.ptp(line.real) > 5 and labels(figure, RED)[0].split()[0] == "1"


def heated(count, case):
    return [
        {"type": "temperature", "case": case, "outer": k, "inner": -k, "from": 0, "to": 10}
        for k in range(1, count + 1)
    ]


def test_a_long_key_is_wrapped_and_not_cut_off():
    wide = "W" * 60
    figure = plot(model(title="", load=heated(2, "before") + heated(7, wide) + heated(1, "after")))
    key = "".join(text.get_text() for text in figure.texts).replace(" ", "")
    notes = [f"temperature(outer{k},inner-{k})from0to10" for k in range(1, 8)]
    assert f"before:{','.join(notes[:2])}{wide}:{','.join(notes)}after:{notes[0]}" in key
    assert_legible(figure)


def test_a_key_counts_the_loads_that_it_does_not_name():
    figure = plot(model(load=heated(50, "sun")))
    assert "and 30 more" in " ".join(text.get_text() for text in figure.texts)


def test_the_lane_load_is_drawn_to_the_scale_of_the_other_loads():
    loads = [drift("left", 9, "left", "crown"), drift("right", 18, "crown", "right")]
    figure = plot(model(load=loads, traffic={"lane": 27}))
    left, _ = arrow_lengths(figure)
    lane = figure.axes[0].patches[-1]
    assert np.ptp(lane.get_xy()[:, 1]) == pytest.approx(3 * left[0])


def test_a_new_quantity_gets_its_diagrams(monkeypatch):
    twice = QUANTITIES["M"]._replace(name="M2", title="twice the moment", weights=lambda sample: {"m": 2})
    monkeypatch.setitem(QUANTITIES, "M2", twice)
    monkeypatch.setitem(KINDS, "M2", twice.kind)
    beam = model(arch={"span": 10, "rise": 0}, load=[{"type": "point", "at": 5, "fy": -4}])
    for subject in (analyse(beam), envelope(beam)):
        figure = plot(subject, "M2")
        assert "wice the moment" in figure.get_suptitle()
        assert "20" in labels(figure)


def test_a_name_in_a_script_that_the_font_lacks_is_drawn():
    write_png(plot(model(title="拱" * 80, load=[drift("雪", 9, "left", "crown")])), Path("snow.png"))
    assert Image.open("snow.png").width > 900


def test_saved_diagrams_keep_nothing_of_those_before_them(few_sections):
    loads = [{"type": "point", "at": 5, "fy": -4}]
    found = envelope(model(load=loads, traffic={"lane": 2}, combinations={"c": {"default": 1, "traffic": 1}}))
    save(found, "out")
    for name in ("M", "stress", "deflection", "traffic"):
        write_png(plot(found, name), Path("alone.png"))
        assert Path(f"out/envelope.{name}.png").read_bytes() == Path("alone.png").read_bytes(), name
