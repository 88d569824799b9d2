import itertools
import os
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from orchestrator.analysis.costs import judge
from orchestrator.analysis.plotting import plot_profile
from orchestrator.files.output import CHART_FORMATS, check_output, file_name, write_file
from orchestrator.rendering.by_extension import save_chart
from orchestrator.rendering.chart import MOST_CURVES, STYLES, Axis, Chart, Line, Panel
from orchestrator.rendering.pgfplots import pgfplots
from orchestrator.rendering.pictures import figure_of, picture
from solvers.errors import InputError
from tests.support.frames import AWKWARD, F, rows_of

COSTS = judge(rows_of({"slow": [8, 1, F], "fast": [1, 1, 1]}))
pytestmark = pytest.mark.filterwarnings("error")


def texts_in(chart):
    svg = ElementTree.fromstring(picture(chart, "svg"))
    return [element.text for element in svg.iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("extension", "begins"),
    [
        ("PNG", b"\x89PNG"),
        ("pdf", b"%PDF"),
        ("svg", b"<?xml"),
        ("eps", b"%!PS-Adobe-3.0 EPSF"),
        ("tex", b"% Needs"),
        ("csv", b"method,tau,fraction\n"),
    ],
)
def test_each_format_is_written_the_same_every_time(tmp_path, extension, begins):
    paths = [tmp_path / f"{name}.{extension}" for name in "ab"]
    for path in paths:
        save_chart(*plot_profile(COSTS), path)
    assert paths[0].read_bytes().startswith(begins)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize(("scale", "step"), [("linear", 8), ("log2", 3), ("ln", np.log(8))])
def test_curves_are_steps_that_run_to_the_end_of_the_axis(scale, step):
    chart, _ = plot_profile(COSTS, scale=scale)
    (panel,) = chart.panels
    slow = panel.lines[1]
    assert (slow.label, slow.shape) == ("slow", "steps")
    assert list(slow.x) == pytest.approx([panel.x.limits[0], step, panel.x.limits[1]])
    assert list(slow.y) == pytest.approx([1 / 3, 2 / 3, 2 / 3])
    assert "".join(pgfplots(chart)).count("const plot") == 2


def test_tau_max_cuts_the_picture_and_not_the_numbers():
    chart, data = plot_profile(COSTS, tau_max=4)
    assert list(chart.panels[0].lines[1].x) == [0, 2] and data["tau"].max() == 8


@pytest.mark.parametrize("kind", ["performance", "data", "nested", "ratio"])
@pytest.mark.parametrize(
    "costs",
    [{"a": [3, 3], "b": [3, 3]}, {"a": [F], "b": [F]}, {"a": [3, F]}],
    ids=["tied", "failed", "single"],
)
def test_degenerate_input_still_draws(kind, costs):
    judged = judge(rows_of(costs))
    if kind == "ratio" and len(costs) == 1:
        with pytest.raises(InputError, match="takes two methods"):
            plot_profile(judged, kind)
        return
    chart, _ = plot_profile(judged, kind)
    assert ("only a solved (0)" if kind == "ratio" else "a") in texts_in(chart)
    assert not any(word in "".join(pgfplots(chart)) for word in ("nan", "inf"))


def test_the_legend_is_ranked_and_names_stay_text():
    costs = judge(rows_of({name: [20 - place] for place, name in enumerate(AWKWARD)}))
    chart, _ = plot_profile(costs, title="$t$")
    with matplotlib.rc_context({"text.usetex": True}):
        texts = texts_in(chart)
    assert texts[-len(AWKWARD) - 1 :] == ["$t$", *reversed(AWKWARD)]
    assert r"\addlegendentry{a\_b \& 50\%}" in "".join(pgfplots(chart))


@pytest.mark.parametrize(
    ("limits", "texts"),
    [
        ((12, 65), ["20", "50"]),
        ((0.6, 1.3), ["0.6", "0.7", "0.8", "0.9", "1", "1.1", "1.2", "1.3"]),
        ((1, 20_000), ["1", "10", "100", "1000", "10000"]),
        ((1000, 1000), ["1000"]),
        ((1e-9, 1e3), []),
    ],
)
def test_a_logarithmic_axis_has_plain_numbers_where_they_are_short(limits, texts):
    line = Line("a", STYLES[0], np.array(limits, dtype=float), np.array([0.25, 0.75]))
    panel = Panel("", Axis("", log=True), Axis("", ticks={0.5: "y"}), [line])
    assert list((panel.ticks("x") or {}).values()) == texts
    if texts:
        assert texts_in(Chart([panel])) == [*texts, "y", "a"]


def test_a_narrow_figure_holds_its_legend_at_full_size():
    costs = judge(
        rows_of({f"method(parameter={i})": [i + 1] for i in range(8)}, line_search=list("abcdefgh"))
    )
    figure = figure_of(replace(plot_profile(costs)[0], width=8.4 / 2.54))
    figure.draw_without_rendering()
    (legend,), (axes,) = figure.legends, figure.axes
    box = legend.get_window_extent()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1 and 0 <= box.y0 < box.y1 <= axes.get_tightbbox().y0
    assert legend.get_title().get_text() == "Searches differ"
    assert min(text.get_fontsize() for text in legend.get_texts()) >= 8


def test_any_two_styles_differ_without_colour():
    assert all(one[1:] != other[1:] for one, other in itertools.combinations(STYLES, 2))
    assert len({(style.marker, style.filled) for style in STYLES[:12]}) == 12


def test_with_many_methods_the_picture_shows_the_best_and_says_so():
    chart, data = plot_profile(judge(rows_of({f"m{i}": [40 - i] for i in range(30)})))
    assert [line.label for line in chart.panels[0].lines] == [f"m{29 - i}" for i in range(MOST_CURVES)]
    assert "18 of 30" in chart.notes[0] and data["method"].nunique() == 30


def test_a_long_curve_is_thinned_by_less_than_its_width():
    chart, _ = plot_profile(judge(rows_of({"a": [1] * 5000, "b": range(1, 5001)})), scale="linear")
    line, taus = chart.panels[0].lines[1], np.arange(1, 5001)
    drawn = line.y[np.searchsorted(line.x, taus, side="right") - 1]
    assert len(line.x) < 700 and np.abs(drawn - taus / 5000).max() <= 1 / 600


def test_the_log_ratio_plot_sorts_bars_and_runs_failures_to_the_frame():
    (panel,) = plot_profile(COSTS, "ratio")[0].panels
    assert list(sum(line.y for line in panel.lines)[:-1]) == [0, 3, panel.y.limits[1]]
    assert [line.label for line in panel.lines][2:] == ["fast costs less (1)", "only fast solved (1)"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("x.jpg", "must end in"),
        ("x", "must end in"),
        ("no/x.png", "does not exist"),
        ("d.png", "is a folder"),
        ("x" * 300 + ".png", "too long"),
    ],
)
def test_bad_output_paths_are_refused(tmp_path, name, said):
    (tmp_path / "d.png").mkdir()
    with pytest.raises(InputError, match=said):
        check_output(tmp_path / name, CHART_FORMATS)


def test_a_write_that_fails_keeps_the_earlier_file(tmp_path):
    def pieces():
        yield "half"
        raise OSError(28, "No space left on device")

    path = tmp_path / "x.csv"
    path.write_text("earlier")
    with pytest.raises(InputError, match="No space left"):
        write_file(path, pieces())
    assert path.read_text() == "earlier" and os.listdir(tmp_path) == ["x.csv"]


def test_a_default_name_stays_in_the_folder():
    assert str(file_name("profile", "../a b/c", "nof+3*ge", extension="png")) == "profile-a-b-c-nof+3ge.png"
