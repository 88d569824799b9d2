"""Tables of results as other programs and papers lay them out."""

import re
import shlex
from pathlib import Path

import pytest

from orchestrator.exchange.importing import Reading, read_results
from orchestrator.files.cells import Conventions
from orchestrator.files.meanings import Meanings
from orchestrator.files.sheets import File
from solvers.errors import InputError
from tests.support.cli import in_process
from tests.support.saving import save

CASES = Path(__file__).with_name("cases")


def read_file(path, columns=(), sheet=None, **reading):
    runs, notes = read_results([File(path, Conventions(sheet=sheet), Meanings(columns))], Reading(**reading))
    return runs, " ".join(notes)


@pytest.fixture
def read(tmp_path):
    return lambda content, *columns, **reading: read_file(save(tmp_path, content), columns, **reading)


def values(runs, fields):
    return [tuple(getattr(run, name) for name in fields.split()) for run in runs]


@pytest.mark.parametrize(
    ("name", "reading", "fields", "expected"),
    [
        (
            "convergence_column.csv",
            {},
            "method solved nof ge",
            [("FR", True, 120, 51), ("PRP", False, 2100, 1000)],
        ),
        (
            "slash_dim.csv",
            {"metric": "noi"},
            "problem dim noi",
            [("tridia", 500, 50), ("tridia", 500, 41), ("tridia", 1000, None), ("tridia", 1000, 300)],
        ),
        (
            "slash_gnorm.csv",
            {"metric": "noi/cpu/gnorm"},
            "method solved gnorm",
            [("FR", True, 4.1e-7), ("PRP", True, 9e-7), ("FR", False, None), ("PRP", True, 7.7e-7)],
        ),
        ("gnorm_bars.csv", {}, "method noi gnorm", [("FR", 50, 4e-7), ("PRP", 41, 9e-7)]),
        (
            "jso.csv",
            {"solved_when": ["first_order"]},
            "method problem solved noi nof ge cpu f",
            [
                ("one", "tridia", True, 40, 81, 41, 0.02, 1e-12),
                ("one", "arwhead", False, 500, 1001, 501, 0.9, 1e-12),
                ("two", "tridia", True, 55, 111, 56, 0.03, 1e-12),
                ("two", "arwhead", True, 9, 19, 10, 0.01, 1e-12),
            ],
        ),
        (
            "paper.tex",
            {"metric": "noi/nof/cpu"},
            "method problem solved nof",
            [
                ("FR", "raydan-1", True, 120),
                ("PRP", "raydan-1", True, 99),
                ("FR", "tridia", False, None),
                ("PRP", "tridia", True, 610),
            ],
        ),
    ],
)
def test_files_of_other_programs(name, reading, fields, expected):
    assert values(read_file(CASES / name, **reading)[0], fields) == expected


def test_the_matrix_of_perf_m_through_the_command():
    done = in_process(
        "import", CASES / "perf_named.csv", "--name=x", "--metric=noi", "--dry-run", "--column=3=HS nof"
    )
    assert "left out: FR, PRP" in done.stderr
    done = in_process("import", CASES / "perf_named.csv", "--name=x", "--metric=noi", "--dry-run")
    rows = [line.split()[:3] for line in done.stdout.splitlines()[2:]]
    assert rows == [["FR", "4", "3"], ["PRP", "4", "4"], ["HS", "4", "3"]]
    assert "rows are numbered" in done.stderr


BODY = "tridia,500,50,0.25,41,0.5\ntridia,1000,F,F,300,1.5\n"
BY_MEASURE = "tridia,500,50,41,0.25,0.5\ntridia,1000,-1,300,-1,1.5\n"
LONG = "tridia,500,FR,50,0.25\ntridia,500,PRP,41,0.5\ntridia,1000,FR,Inf,Inf\ntridia,1000,PRP,300,1.5\n"
SLASHED = "tridia,500,50/0.25,41/0.5\ntridia,1000,-1,300/1.5\n"
RUNS = {
    ("FR", "tridia", 500, True, 50, 0.25),
    ("PRP", "tridia", 500, True, 41, 0.5),
    ("FR", "tridia", 1000, False, None, None),
    ("PRP", "tridia", 1000, True, 300, 1.5),
}
LAYOUTS = {
    "angles": ("<PROBLEM>,<N>,<METHOD>,<ITER>,<TIME>\n" + LONG, []),
    "brackets": ("[Problem],(n),{Solver},|NI|,[CPU (s)]\n" + LONG, []),
    "number of": ("Problem,n,Solver,No. of iterations,Elapsed time [s]\n" + LONG, []),
    "brackets after methods": ("problem,n,FR [NI],FR [CPU],PRP (NI),PRP (CPU)\n" + BODY, []),
    "methods above": ("problem,n,FR,FR,PRP,PRP\n,,[NI],[CPU],[NI],[CPU]\n" + BODY, []),
    "measures above": ("problem,n,NI,NI,CPU,CPU\n,,FR,PRP,FR,PRP\n" + BY_MEASURE, []),
    "merged measures above": (",,NI,,CPU,\nproblem,n,FR,PRP,FR,PRP\n" + BY_MEASURE, []),
    "pandas": (",,FR,FR,PRP,PRP\n,,noi,cpu,noi,cpu\nproblem,dim,,,,\n" + BODY, []),
    "pandas, named": ("method,,FR,FR,PRP,PRP\nmeasure,,noi,cpu,noi,cpu\nproblem,dim,,,,\n" + BODY, []),
    "pandas pivot": (",,noi,noi,cpu,cpu\nmethod,,FR,PRP,FR,PRP\nproblem,dim,,,,\n" + BY_MEASURE, []),
    "pandas, index last": (
        "\n".join(
            ",".join(line.split(",")[::-1])
            for line in f"method,,FR,FR,PRP,PRP\n,,noi,cpu,noi,cpu\nproblem,dim,,,,\n{BODY}".split()
        ),
        [],
    ),
    "colours": ("problem,n,method,noi,cpu\n" + LONG.replace("FR", "\x1b[32mFR\x1b[0m"), []),
    "no corner": (",FR,,PRP,\n,NI,CPU,NI,CPU\n" + BODY.replace("a,", "a/"), []),
    "dimension in brackets": ("Problem (n),Method,NI,CPU\n" + re.sub(r"a,(\d+)", r"a (n=\1)", LONG), []),
    "dimension appended": ("Function/Dim,Method,NI,CPU\n" + LONG.replace("a,", "a_"), []),
    "slashes below methods": ("problem,n,FR,PRP\n,,NI/CPU,NI/CPU\n" + SLASHED, []),
    "slashes beside methods": ("problem,n,FR (NI/CPU),PRP (NI/CPU)\n" + SLASHED, []),
    "slashes in a long table": ("problem,n,method,NI/CPU\n" + re.sub(r",([\w.]+\n)", r"/\1", LONG), []),
    "foreign": (
        "Aufgabe,Größe,Verfahren,Schritte,Zeit\n" + LONG,
        ["aufgabe=problem", "Größe=dim", "3=method", "Schritte=noi", "Zeit=cpu"],
    ),
    "foreign in two rows": (
        "Aufgabe,n,FR,,PRP,\n,,Schritte,Zeit,Schritte,Zeit\n" + BODY,
        ["Aufgabe=problem", "Schritte=noi", "Zeit=cpu"],
    ),
    "no header": (BODY, ["1=problem", "2=dim", "3=FR noi", "4=FR cpu", "5=PRP noi", "6=PRP cpu"]),
    "a title overruled": (
        "problem,n,method,noi,wall,cpu\n" + LONG.replace("\n", ",7\n"),
        ["cpu=ignore", "wall=cpu"],
    ),
    "latex": (
        r"""\documentclass{article}\begin{document} Costs, 100\% ours & more.
        \begin{table}\caption{Results}\begin{tabular*}{\textwidth}{@{\extracolsep{\fill}}l*{5}{r}} \toprule
        \multirow{2}{*}{Problem} & \multirow{2}{*}{$n$} & \multicolumn{2}{c|}{\textbf{FR}}
          & \multicolumn{2}{c}{PRP} \\ \cmidrule(lr){3-4}\cline{5-6}
        & & NI & \makecell{CPU\\(s)} & NI & CPU \\[2pt] \midrule
        % old & 1 & 2 & 3 & 4 & 5 \\
        \multirow{2}*{Tridia~\cite{a}} & 500 & \phantom{0}50 & $\mathbf{2.5\times10^{-1}}$ & {\bf 41} & 0.5 \\
        \rowcolor[gray]{0.9} & $10^3$ & \multicolumn{2}{c}{--} & \textcolor{red}{300} & \num{1.5e0}
        \\ \bottomrule \end{tabular*}\end{table}\end{document}""",
        [],
    ),
    "latex, continued": (
        r"""\begin{longtable}{lrcc} \caption{Results}\label{t} \\
        Problem & n & FR & PRP \\ & & NI/CPU & NI/CPU \\ \endfirsthead
        Problem & n & FR & PRP \\ & & NI/CPU & NI/CPU \\ \endhead
        \multicolumn{4}{r}{Continued on the next page} \\ \endfoot
        Tridia & 500 & 50/\textbf{0.25} & \underline{41}/$5\cdot10^{-1}$ \\ \end{longtable}
        \begin{tabular}{lrcc} Problem & n & FR & PRP \\ & & NI/CPU & NI/CPU \\
        Tridia & 1\,000 & $\infty$ & 300/1.5 \end{tabular}""",
        [],
    ),
    "latex rows alone": (
        ("problem,n,method,noi,cpu\n" + LONG).replace(",", " & ").replace("\n", " \\\\\n"),
        [],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_runs(read, layout):
    content, columns = LAYOUTS[layout]
    assert set(values(read(content, *columns)[0], "method problem dim solved noi cpu")) == RUNS


@pytest.mark.parametrize("title", ["|GNORM|", "||g||", "‖∇f(x)‖", "||g_k||_2", "[gnorm]"])
def test_norms_in_bars(read, title):
    assert values(read(f"problem,a noi,a {title}\nP,5,1e-7")[0], "noi gnorm") == [(5, 1e-7)]


@pytest.mark.parametrize(
    ("content", "methods"),
    [
        ("n/a NaN\n7 7\n9 -1\n", ["column 1", "column 2"]),
        (
            "   Inf   Inf\n   7.0000000e+00   7.0000000e+00\n   9.0000000e+00   NaN\n",
            ["column 1", "column 2"],
        ),
        ("Costs\n-,-\n7,7\n9,\n", ["column 1", "column 2"]),
        ("a b\nNaN NaN\n7 7\n9 Inf\n", ["a", "b"]),
        ("No.,a,b\n1,F,F\n2,7,7\n3,9,F\n", ["a", "b"]),
        (",a,b\n1,F,F\n2,7,7\n3,9,F\n", ["a", "b"]),
    ],
)
def test_a_matrix_without_names(read, content, methods):
    instances = [(method, problem) for problem in "123" for method in methods]
    runs, _ = read(content, metric="nof")
    assert values(runs, "method problem") == instances
    assert [run.nof for run in runs] == [None, None, 7, 7, 9, None]


@pytest.mark.parametrize(
    ("title", "good", "bad", "solved_when"),
    [
        ("Erfolg", "ja", "nein", ["ja"]),
        ("结果", "成功", "失败", ["成功"]),
        ("Failed", "no", "yes", ["no"]),
        ("Ende", "0", "99", ["0"]),
        ("code", "1.0", "-1.0", ["1"]),
        ("stop", "gradient", "steps", ["gradient"]),
        ("", "", "x", ["blank"]),
        ("note", "", "*", []),
        ("message", "done", "Maximum number of iterations exceeded", ["done"]),
    ],
)
@pytest.mark.parametrize("wide", [False, True])
def test_a_column_that_may_tell_of_failures_is_never_dropped(read, title, good, bad, solved_when, wide):
    head = f"problem,b noi,a noi,a {title or 'x'}" if wide else f"problem,nof,noi,{title}"
    content = f"{head}\nP,1,5,{good}\nQ,2,999,{bad}\nR,3,7,{good}\n"
    with pytest.raises(InputError, match="may say whether the run failed") as refusal:
        read(content)
    as_status, ignored = (
        shlex.split(text)[0] for text in re.findall(r"--column (.*?)(?:;|\.$)", str(refusal.value))
    )
    runs, _ = read(content, as_status, solved_when=solved_when)
    assert [run.noi for run in runs if not run.solved] == [999]
    assert all(run.solved for run in read(content, ignored)[0])


def test_a_status_beside_each_method_and_a_blank_one(read):
    runs, notes = read("problem,a,a ok,b,b ok\nP,1,yes,2,\nQ,3,,4,no", "3=a status", "5=b status")
    assert values(runs, "noi solved") == [(1, True), (2, True), (3, False), (4, False)]
    assert "line 3: a blank status" in notes


def test_other_columns_are_only_left_out_aloud(read):
    content = "problem,method,noi,kind,mem,again\n" + "".join(
        f"{problem},{method},5,{problem}s,{100 * at + 50},{at == 5}\n".replace(",5,Rs,550", ",F,Rs,550")
        for at, (problem, method) in enumerate(zip("PQRPQR", "aaabbb", strict=True))
    )
    assert "left out: kind, mem, again" in read(content)[1]


@pytest.mark.parametrize(("title", "mark"), [("f", "Inf"), ("f", "NaN"), ("gnorm", "-1"), ("gnorm", "Inf")])
def test_a_run_that_ends_nowhere_has_failed(read, title, mark):
    runs, notes = read(f"problem,noi,{title}\nP,5,0\nQ,9,{mark}")
    assert values(runs, "solved noi") == [(True, 5), (False, 9)] and f"for its {title} alone" in notes


def test_only_a_dimension_is_taken_from_a_name(read):
    content = "problem,a\nRaydan (1),1\nMine 20,1\nMine/20,1\nDiagonal 2/30,1"
    runs, notes = read(content)
    assert values(runs, "problem dim") == [
        ("Raydan (1)", None),
        ("Mine 20", None),
        ("Mine", 20),
        ("diagonal-2", 30),
    ]
    assert "Mine/20 is Mine at 20" in notes
    assert read(content, keep_names=True)[0][2].problem == "Mine/20"


def tabular(*rows):
    return "\\begin{tabular}{ll}\n" + " \\\\\n".join(rows) + "\n\\end{tabular}\n"


def test_latex_names_and_several_tables(read):
    content = tabular("problem & a", "P & 1") + tabular(r"problem & $\beta$-CG", r"M\"uller \& S\_1 & 2")
    with pytest.raises(InputError, match=r"several tables: 1, 2.*--sheet"):
        read(content)
    assert values(read(content, sheet="2")[0], "method problem noi") == [("β-CG", "Müller & S_1", 2)]


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("Aufgabe,a\nP,1", [], "--column Aufgabe=problem"),
        ("a,b\n1,2", [], "give --metric"),
        ("problem,method,Schritte\nP,a,1", [], "--column Schritte=noi"),
        ("problem,a\nP,1", ["b=ignore"], "names 'b', but no column"),
        ("problem,a\nP,1", ["3=ignore"], "names '3', but no column"),
        ("problem,a\nP,1", ["a=nio"], "meaning 'nio'. Choose from ignore, problem"),
        ("problem,a\nP,1", ["a"], "TITLE=MEANING"),
        ("problem,a\nP,1", ["a=noi", "A=cpu"], "two meanings"),
        (tabular("problem & a", "P & 1", r"Q & 12\tnote{3}"), [], "line 4.*is not a number"),
        (tabular("problem & a", "P & 1", r"Q & $12^{3}$"), [], "is not a number"),
        (tabular("problem & a", "P & 1", r"Q & 12\textit{3}"), [], "is not a number"),
        (tabular("problem & a & b", "P & 1"), [], "line 3 has 2 cells"),
        (tabular("problem & a", "P & 1", "& 2", r"\multirow{-2}{*}{Q} & 3"), [], "reaches upwards"),
        (tabular("problem & a", "P & 1")[:-10], [], "does not end"),
    ],
)
def test_refusals(read, content, columns, message):
    with pytest.raises(InputError, match=message):
        read(content, *columns)
