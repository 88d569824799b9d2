import csv
import html
import math
import re

import pandas as pd
import pytest
from markdown_it import MarkdownIt

from orchestrator.analysis.by_method import (
    cost_by_dimension,
    failures_by_cause,
    summarize,
    summary_frame,
    summary_table,
)
from orchestrator.analysis.by_problem import choose_columns, problem_frame, problem_table
from orchestrator.analysis.costs import judge
from orchestrator.analysis.scoring import Scoring
from orchestrator.rendering import escaping, typesetting
from orchestrator.rendering.by_extension import csv_text
from orchestrator.rendering.table import Best, Column, Table
from tests.support.frames import AWKWARD, MISSING, PENDING, F, rows_of

COSTS = judge(rows_of({"a": [3, 7, F, 2], "b": [4, 7, 9, PENDING]}, cpu=0.0123456))
HOSTILE = judge(rows_of({name: [1] for name in AWKWARD}))


def test_the_table_by_problem():
    rows = list(problem_table(COSTS, ["noi"]).rows)
    assert rows == [
        ("p0", "10", "3", "4"),
        ("p1", "10", "7", "7"),
        ("p2", "10", "F", "9"),
        ("p3", "10", "2", ""),
    ]
    assert [[cell for cell in row if isinstance(cell, Best)] for row in rows] == [
        ["3"],
        ["7", "7"],
        ["9"],
        ["2"],
    ]


def test_a_worse_minimum_is_marked_and_never_bold():
    costs = judge(rows_of({"a": [1, 1], "b": [5, 5], "c": [9, F]}, f=[3.0, 1e6 + 1, 0.0, 1e6, 0.0, -5.0]))
    table = problem_table(costs, ["noi"])
    lines = list(typesetting.markdown(table))
    assert lines[2:4] == ["| p0 | 10 | 1\\* | **5** | 9 |\n", "| p1 | 10 | **1** | 5 | F |\n"]
    assert "higher minimum" in table.notes[-1]


@pytest.mark.parametrize(("stop", "marked"), [("abs(f - fp) <= 0.0001", False), ("norm(g,inf) <= 1", True)])
def test_a_rule_on_f_alone_finds_no_minimum_to_call_worse(stop, marked):
    assert judge(rows_of({"a": [1], "b": [1]}, f=[3.0, 2.0], stop=stop)).runs["worse"].any() == marked


def test_of_a_problems_measures_only_those_with_a_known_direction_are_bold():
    measures = {f"measure:{name}": [1.0, 2.0, 3.0] for name in ("psnr", "mse", "other")}
    costs = judge(rows_of({"a": [1], "b": [1], "c": [F]}, **measures))
    table = problem_table(costs, choose_columns(costs, "psnr,mse,other"))
    cells = zip(table.columns, next(iter(table.rows)), strict=True)
    assert [(c.group, c.title) for c, cell in cells if isinstance(cell, Best)] == [
        ("a", "mse"),
        ("b", "psnr"),
    ]
    assert "where they stopped" in table.notes[-1]


def test_the_summary_tells_failures_apart_and_shows_only_what_happened():
    def shown(rows):
        costs = judge(rows)
        table = summary_table(summarize(costs), costs)
        titles = [column.title for column in table.columns]
        return {row[0]: dict(zip(titles[5:], row[5:], strict=True)) for row in table.rows}

    statuses = ["converged", "unbounded", "max_iter", "converged", "error", "crashed"]
    rows = rows_of({"a": [1, F, F], "b": [1, F, F]}, status=statuses, f=[0, 0, 0, 7, 0, 0])
    assert shown(rows) == {
        "a": {"unbounded": "1", "errors": "0", "worse": "0"},
        "b": {"unbounded": "0", "errors": "2", "worse": "1"},
    }
    assert shown(rows_of({"a": [100, F]}, restarts=10)) == {"a": {}}
    assert shown(rows_of({"up": [10, 90], "fr": [50, 50]}, restarts=[9, 89, 0, 2])) == {
        "up": {"restarts": "98%"},
        "fr": {"restarts": "2%"},
    }


def test_a_failed_run_shows_where_it_ended():
    costs = judge(rows_of({"a": [3, F]}, f=[1 / 3, -math.inf], gnorm=[1.26e-7, 40.0], restarts=[0, 7]))
    assert [row[2:] for row in problem_table(costs, choose_columns(costs, "NOI, f,gnorm,restarts")).rows] == [
        ("3", "0.333333", "1.3e-07", "0"),
        ("F", "-inf", "4.0e+01", "7"),
    ]
    assert [row[2] for row in problem_table(costs, ["gnorm"]).rows] == ["1.3e-07", "4.0e+01 F"]


def test_a_compact_cell_holds_three_numbers_each_bold_by_itself():
    costs = judge(rows_of({"a": [3, F], "b": [4, 2]}, nof=[9, 9, 8, 5], cpu=[0.0123, 1, 0.5, 0.25]))
    lines = list(typesetting.markdown(problem_table(costs, choose_columns(costs, "noi/nof/cpu"))))
    assert lines[0] == "| problem | n | a NOI/NOF/CPU | b NOI/NOF/CPU |\n"
    assert lines[2] == "| p0 | 10 | **3**/9/**0.012** | 4/**8**/0.50 |\n" and "| F |" in lines[3]


def test_titles_are_those_of_built_in_problems():
    costs = judge(rows_of({"a": [1, 1, 1]}, problem=["raydan-1", "mine", "images/camera(noise=0.3)"]))
    *plain, image = (row[0] for row in problem_table(costs, ["noi"], titles=True).rows)
    assert plain == ["Raydan 1", "mine"] and "camera" in image.lower() and "images/" not in image


def test_long_text_folds_at_blanks_and_names_stay_whole():
    columns = [Column("name", numeric=False), Column("summary", numeric=False)]
    table = Table(columns, [["a-name-of-some-length", "one two three four five six"]])
    lines = list(typesetting.text(table, width=37))[2:]
    assert lines == ["a-name-of-some-length  one two three\n", " " * 23 + "four five six\n"]


def test_csv_holds_unrounded_numbers():
    lines = "".join(csv_text(problem_frame(COSTS, ["noi", "cpu"]))).splitlines()
    assert lines[0] == "problem,dim,start,a noi,a cpu,b noi,b cpu"
    assert lines[3:] == ["p2,10,standard,F,F,9,0.0123456", "p3,10,standard,2,0.0123456,,"]


def test_the_summary_totals_only_what_every_method_solved():
    summary = summarize(COSTS)
    assert (summary.compared, summary.solved_by_all) == (3, 2)
    assert summary.table[["finished", "solved", "wins", "noi"]].T.to_dict("list") == {
        "b": [3, 3, 2, 11],
        "a": [4, 3, 2, 10],
    }


def test_the_summary_with_nothing_in_common():
    costs = judge(rows_of({"a": [3, MISSING], "b": [MISSING, F]}))
    table = summary_table(summarize(costs), costs)
    assert table.rows == [["a", "1/1", "-", "-", "3"], ["b", "0/1", "-", "-", "-"]]
    assert "own solved runs" in table.notes[1]


def test_a_total_with_a_term_missing_is_unknown():
    totals = summarize(judge(rows_of({"a": [1, 1], "b": [1, 1]}, nof=[2, 3, 4, None]))).table["nof"]
    assert totals["a"] == 5 and math.isnan(totals["b"])


def test_failures_by_cause_and_an_imported_failure_has_none():
    rows = rows_of(
        {"a": [F, F], "b": [F, 1]}, imported=[0, 0, 1, 1], status=["max_iter", "error", "error", "converged"]
    )
    costs = judge(rows)
    assert failures_by_cause(costs).to_dict("index") == {
        "a": {"max_iter": 1, "error": 1, "unknown": 0},
        "b": {"max_iter": 0, "error": 0, "unknown": 1},
    }
    assert costs.notes == ["Counted as failed: 1 run that ended in an error or a crash."]
    higher = judge(rows_of({"a": [1], "b": [1]}, f=[0.0, 1.0]), Scoring(success="best"))
    assert failures_by_cause(higher)["higher_f"].to_dict() == {"a": 0, "b": 1}


def test_cost_against_dimension_keeps_to_the_same_problems():
    small = rows_of({"a": [2, 8, 1000, 5]}, dim=[100, 99, 100, 2])
    large = rows_of({"a": [4, 16, F]}, dim=[1000, 999, 1000])
    means = cost_by_dimension(judge(pd.concat([small, large])))
    assert list(means["dim"]) == [100, 1000] and list(means["cost"]) == pytest.approx([4, 8])


def test_text_fits_its_width_and_loses_nothing():
    costs = judge(rows_of({f"m{i}": [100 + i] for i in range(12)}, problem="x" * 70))
    lines = list(typesetting.text(problem_table(costs, ["noi"]), width=40))
    assert max(len(line.rstrip()) for line in lines) <= 40
    assert re.findall(r"1[01]\d", "".join(lines)) == [str(100 + i) for i in range(12)]


def test_the_best_is_bold_in_every_format():
    def shown(render, **options):
        return "".join(render(problem_table(COSTS, ["noi"]), **options))

    assert "| p0 | 10 | **3** | 4 |" in shown(typesetting.markdown)
    assert "p0 & 10 & \\textbf{3} & 4 \\\\" in shown(typesetting.latex)
    assert "<td><b>3</b></td><td>4</td>" in shown(typesetting.html_table)
    assert "\x1b[1m3\x1b[0m" in shown(typesetting.text, bold=True) and "\x1b" not in shown(typesetting.text)


def test_a_wide_latex_table_is_split_to_fit_a_page():
    costs = judge(rows_of({name: [9999] for name in "abcde"}, nof=123456, ge=123456, cpu=0.00123))
    code = "".join(typesetting.latex(problem_table(costs, ["noi", "nof", "ge", "cpu"])))
    assert re.findall(r"begin\{longtable\}\{lr(r+)\}", code) == ["r" * 8, "r" * 8, "r" * 4]


def test_names_stay_text_in_the_terminal_markdown_and_html():
    table = summary_table(summarize(HOSTILE), HOSTILE)
    assert [line.split("  ")[0] for line in typesetting.text(table)][2:-2] == AWKWARD
    from_markdown = MarkdownIt().enable("table").render("".join(typesetting.markdown(table)))
    for page in (from_markdown, "".join(typesetting.html_table(table))):
        assert [html.unescape(cell) for cell in re.findall(r"<tr>\s*<td[^>]*>([^<]*)</td>", page)] == AWKWARD


def test_control_characters_do_not_reach_the_terminal():
    costs = judge(rows_of({"a\x1b[2J\nb": [1]}))
    assert "a\\x1b[2J\\x0ab" in "".join(typesetting.text(summary_table(summarize(costs), costs)))


def test_no_cell_of_a_csv_is_a_formula():
    summary = list(csv.reader("".join(csv_text(summary_frame(summarize(HOSTILE), ["noi"]))).splitlines()))
    assert [row[0] for row in summary[1:]] == [f"'{name}" if name == "=1+1" else name for name in AWKWARD]
    assert ",'=1+1 noi," in next(csv_text(problem_frame(HOSTILE, ["noi"])))
    assert "".join(csv_text(pd.DataFrame({"a": ["@x", "-x"], "b": [-1.5, None]}))) == "a,b\n'@x,-1.5\n'-x,\n"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("a_b & 50%", r"a\_b \& 50\%"),
        ("$x$", r"\$x\$"),
        ("<b>", r"\textless{}b\textgreater{}"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("[1]--", "{[}1{]}-{}-"),
        ("Moré β", r"Mor\'{e} $\beta$"),
        ("中", "{[}U+4E2D{]}"),
    ],
)
def test_latex_escapes(text, code):
    assert escaping.latex(text) == code
