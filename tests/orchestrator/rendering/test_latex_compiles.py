import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from orchestrator.analysis.by_problem import problem_table
from orchestrator.analysis.costs import judge
from orchestrator.analysis.plotting import plot_profile
from orchestrator.rendering import typesetting
from orchestrator.rendering.by_extension import save_chart
from orchestrator.rendering.chart import STYLES, Axis, Chart, Guide, Line, Panel
from orchestrator.rendering.table import Caption
from tests.support.frames import AWKWARD, rows_of

DOCUMENT = r"""\documentclass{article}\usepackage{booktabs,longtable,pdflscape,pgfplots}
\pgfplotsset{compat=1.16}\begin{document}\input{wide}\input{compact}\input{nested}\input{intervals}\end{document}"""


def has_tex():
    wanted = ["kpsewhich", "pgfplots.sty", "booktabs.sty", "pdflscape.sty"]
    return shutil.which("pdflatex") and subprocess.run(wanted, capture_output=True).stdout.count(b".sty") == 3


@pytest.mark.skipif(not has_tex(), reason="needs pdflatex with pgfplots")
def test_tables_and_figures_compile_within_the_page_and_are_numbered_in_turn(tmp_path):
    rows = rows_of({name: [9999 - i] for i, name in enumerate(AWKWARD[:7])}, nof=23456, ge=23456, cpu=0.123)
    costs = judge(rows.assign(problem="ext-freudenstein-roth", dim=10_000, line_search=AWKWARD[:7]))
    for name, columns in (("wide", ["noi", "nof", "ge", "cpu"]), ("compact", ["noi/nof/cpu"])):
        table = replace(problem_table(costs, columns), caption=Caption("50% & more", name))
        (tmp_path / f"{name}.tex").write_text("".join(typesetting.latex(table)))
    assert (tmp_path / "compact.tex").read_text().count(r"\begin{longtable}") == 1
    nested, data = plot_profile(judge(rows[:3]), "nested")
    save_chart(nested, data, tmp_path / "nested.tex", "$x$")
    bars = (np.array([0.6, np.nan]), np.array([0.9, np.nan]))
    line = Line("", STYLES[0], np.array([0.7, 0.8]), np.array([0.0, 1.0]), "points", bars=bars)
    names = Axis("", (1.5, -0.5), ticks={0: "as run, 100%", 1: "from perturbed starts"})
    panel = Panel("a_b", Axis("ratio", log=True), names, [line], [Guide("x", 1.0)])
    save_chart(Chart([panel]), data, tmp_path / "intervals.tex")
    (tmp_path / "main.tex").write_text(DOCUMENT)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-3000:]
    labels = (tmp_path / "main.aux").read_text()
    assert all(label in labels for label in ("{tab:wide}{{1}", "{tab:compact}{{2}", "{fig:nested}{{1}"))
