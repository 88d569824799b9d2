import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from db.imports import Imported
from orchestrator.exchange.importing import Reading, read_results
from orchestrator.files.sheets import File
from solvers.errors import InputError
from tests.support.saving import FORMS, save, separated

FAILED = {"status": "error", "solved": False, "message": "Imported as a failure."}
RUNS = {
    Imported("dp", "Müller", 10000, noi=1234, cpu=0.25),
    Imported("hz", "Müller", 10000, noi=41, cpu=1500.125),
    Imported("dp", "Müller", 500, noi=7, cpu=0.5),
    Imported("hz", "Müller", 500, **FAILED),
}
LAYOUTS = {
    "long": [
        ["Problem", "DIM", "method", "NOI", "CPU time (s)"],
        ["Müller", 10000, "dp", 1234, 0.25],
        ["Müller", 10000, "hz", 41, 1500.125],
        ["Müller", 500, "dp", 7, 0.5],
        ["Müller", 500, "hz", "F", "F"],
    ],
    "wide": [
        ["No.", "Function", "n", "dp noi", "dp_cpu", "Iter (hz)", "time hz"],
        [1, "Müller", 10000, 1234, 0.25, 41, 1500.125],
        [2, "Müller", 500, 7, 0.5, "-", "-"],
    ],
}


@pytest.fixture
def read(tmp_path):
    def runs_and_notes(content, name="table.csv", **reading):
        runs, notes = read_results([File(save(tmp_path, content, name))], Reading(**reading))
        return runs, " ".join(notes)

    return runs_and_notes


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_form_gives_the_same_runs(read, layout, form):
    assert set(read(FORMS[form](LAYOUTS[layout]))[0]) == RUNS


@pytest.mark.parametrize(
    ("content", "reading"),
    [
        ("problem,n,dp,,hz,\ntitle,,NI,CPU,NI,CPU\nMüller,10000,1234,.25,41,1500.125\n,500,7,.5,F,F", {}),
        (",,dp,,hz,\nproblem,n,NI,CPU,NI,CPU\nMüller,10000,1234,.25,41,1500.125\n,500,7,.5,,", {}),
        ("problem,n,dp,hz\nMüller,10000,1234/0.25,41/1500.125\nMüller,500,7 / 0.5,F", {"metric": "NI/cpu"}),
        (
            "problem,n,solver,noi,cpu\n,,,count,ms\nMüller,1e4,dp,1234,250\n,,hz,41,1500125\n"
            ",500,DP,7.0,500\n,,hz,Inf,NaN",
            {},
        ),
    ],
)
def test_tables_as_papers_print_them(read, content, reading):
    assert set(read(content, **reading)[0]) == RUNS


@pytest.mark.parametrize(("value", "measure"), [(12, "noi"), (1.5, "cpu")])
def test_one_column_a_method_says_what_it_took_the_numbers_for(read, value, measure):
    runs, notes = read(f"problem,A,B,remark\nP,{value},FAIL,hard")
    assert runs == [Imported("A", "P", **{measure: value}), Imported("B", "P", **FAILED)]
    assert f"stored as {measure}" in notes and "left out: remark" in notes
    assert read("problem,A\nP,12", metric="ge", dim=50)[0] == [Imported("A", "P", 50, ge=12)]


def test_a_file_without_methods_is_named_after_one(read):
    assert read("problem,nof\nP,3", "mine.csv")[0] == [Imported("mine", "P", nof=3)]


@pytest.mark.parametrize("mark", ["F", "f", "FAIL", "-", "NaN", "Inf", "", "-1"])
def test_failures(read, mark):
    runs, notes = read(f"problem,method,noi,cpu\nP,a,1,2\nQ,a,{mark},{mark}\nR,a,{mark},3")
    assert runs[1:] == [Imported("a", "Q", **FAILED), Imported("a", "R", cpu=3, **FAILED)]
    assert "line 4: counted as a failure for its noi alone" in notes


def test_a_measure_that_a_method_never_has_is_unknown(read):
    runs, _ = read("problem,method,noi,ge\nP,a,1,2\nP,b,3,\nQ,b,4,-")
    assert [(run.solved, run.ge) for run in runs] == [(True, 2), (True, None), (True, None)]


def test_a_status_decides_and_a_numeric_one_must_be_explained(read):
    runs, notes = read("problem,method,status,noi,f\nP,a,max_iter,9,-inf\nQ,a,pending,,\nR,a,ok,,")
    assert runs == [
        Imported("a", "P", status="max_iter", solved=False, noi=9, f=-math.inf, message=runs[0].message),
        Imported("a", "R"),
    ]
    assert "line 3: left out, as not finished" in notes
    content = "problem,method,exitflag,noi\nP,a,0,5\nQ,a,1,6"
    with pytest.raises(InputError, match="--solved-when"):
        read(content)
    assert [run.solved for run in read(content, solved_when=["1"])[0]] == [False, True]


def test_a_heading_among_the_rows_is_pointed_out(read):
    assert "line 3: a row with nothing but a name" in read("problem,A,B\nP,1,2\nLarge ones,,\nQ,1,2")[1]


def instances(runs):
    return [(run.problem, run.dim, run.start) for run in runs]


def test_names_dimensions_and_starts_become_ours(read):
    content = (
        'problem,n,x0,A\nExt. White and Holst,10,"(2, ..., 2)",1\nDIXMAANA,1000,,1\nBooth,,1.0,1\nP,7,far,1'
    )
    runs, notes = read(content)
    assert instances(runs) == [
        ("ext-white-holst", 10, "2"),
        ("dixmaana", 999, "standard"),
        ("booth", 2, "1"),
        ("P", 7, "far"),
    ]
    assert "dixmaana 1000 -> 999" in notes and "kept as written: P." in notes
    assert instances(read(content, keep_names=True)[0])[1] == ("DIXMAANA", 1000, "standard")


def test_a_suite_tells_what_its_paper_means(read):
    assert read("problem,A\nQUARTC,1")[0][0].problem == "quartc"
    assert read("problem,A\nQUARTC,1", suite="dp")[0][0].problem == "quartc-cute"
    assert read("problem,A\nF2,1", suite="htt")[0][0].problem == "ext-rosenbrock"


def test_cutest_names_never_join_our_own_functions_in_silence(read):
    content = (
        "problem,n,A\nARWHEAD,,1\nDIXMAANA,1500,2\nrosenbr,,3\nbdexp,10,4\nCOSINE_100,,5\ncutest/eg2,9,6"
    )
    runs, notes = read(content, suite="cutest")
    assert [(run.problem, run.dim) for run in runs] == [
        ("cutest/ARWHEAD", 5000),
        ("cutest/DIXMAANA1", 1500),
        ("cutest/ROSENBR", 2),
        ("cutest/BDEXP", 10),
        ("cutest/COSINE", 100),
        ("cutest/EG2", 9),
    ]
    assert "standard one is assumed: cutest/ARWHEAD 5000." in notes
    runs, notes = read(content)
    assert runs[0].problem == "arwhead"
    assert "may differ: ARWHEAD, DIXMAANA, bdexp, COSINE. If the runs are on CUTEst" in notes
    assert "To join CUTEst's ROSENBR" in read("problem,A\nROSENBR,1")[1]


def test_matching_never_merges_two_rows(read):
    runs, notes = read("problem,n,A\nExt. Wood,8,1\next-wood,8,2\ndixmaana,1000,3\ndixmaana,999,4")
    assert [(run.problem, run.dim) for run in runs] == [
        ("Ext. Wood", 8),
        ("ext-wood", 8),
        ("dixmaana", 1000),
        ("dixmaana", 999),
    ]
    assert "same problem: Ext. Wood" in notes


def test_an_exact_repeat_counts_once(read):
    runs, notes = read("problem,A\nP,1\nP,1")
    assert len(runs) == 1 and "line 3: left out, as an exact repeat" in notes


PERPROF = """---
algname: My method
success: [converged, ok]
free_format: True
mintime: 0.01
maxtime: 100
col_name: 2
col_exit: 1
---
converged P 0.0001 9
ok Q 1.234 9
stalled R -1 9
converged S 100 9
"""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_perprof_header_is_followed(read, encoding):
    runs, notes = read(PERPROF.replace("\n", "\r\n").encode(encoding))
    assert [(run.problem, run.solved, run.cpu) for run in runs] == [
        ("P", True, 0.01),
        ("Q", True, 1.234),
        ("R", False, None),
        ("S", False, None),
    ]
    assert {run.method for run in runs} == {"My method"} and "stored as cpu" in notes


def test_a_bare_perprof_table(read):
    runs, _ = read("P:n=10:x0=2 c 12\nQ d\n", "dp.nof.table")
    assert runs[0] == Imported("dp", "P", 10, "2", nof=12)
    assert (runs[1].problem, runs[1].solved) == ("Q", False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("dim,noi\n1,2", "no header with a column 'problem'"),
        ("problem,method,dim\nP,a,2", "no column noi"),
        ("problem,method,noi\nP,a,1\nP,a,2", "line 3: 'a' has a second, different result for P.*line 2"),
        ("problem,method,noi\nP,,1", "column 'method': the blank should be a name"),
        ("problem,method,noi\nP,a,1.5", "cannot be a noi, a whole number"),
        ("problem,method,noi\nP,a,1e30", "cannot be a noi"),
        ("problem,method,cpu\nP,a,-2", "cannot be a cpu"),
        ("problem,method,cpu\nP,a,#DIV/0!", "is not a number. Write F"),
        ("problem,dim,A\nP,0,1", "cannot be a dim"),
        ("problem,noi,noi\nP,1,2", "two columns 'noi'"),
        ("problem,A,A\nP,1,2", "two columns for the noi of 'A'"),
        ("problem,A\nP,7/16/0.2", "--metric noi/nof/cpu"),
        ("problem;start;A\nP;0,5;1,25", "one number or two"),
        (f"problem,A\n{'P' * 1001},1", "over 1,000 characters"),
        ('[{"problem": 1},', "not JSON"),
        ('{"problem": 1}', "one object for each run"),
        ("P converged 1\n", "--solved-when"),
        ("P c 1\nQ c\n", "line 2.*not a cost"),
        ("---\nsuccess: converged\nfree_format: true\n---\nP conv 1\n", "--solved-when"),
        ("---\nalgname: a\nP c 1\n", "does not end with ---"),
        ("---\nalgname: [a\n---\nP c 1\n", "key: value"),
        ("---\nalgname: [a]\n---\nP c 1\n", "one plain value"),
        ("---\ncol_time: 0\n---\nP c 1\n", "col_time must be a column's number"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


WORDS = ["problem", "dim", "method", "noi", "cpu", "a noi", "status", "start", "---", "c", "d", "P", "F", ""]
NUMBERS = ["1", "2.5", "1,234", "-1", "1e999", "1/2", "a: b"]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(
    st.sampled_from([[], [["problem", "a", "b"]], [["problem", "method", "noi"]], [["---"], ["---"]]]),
    st.lists(st.lists(st.sampled_from(WORDS + NUMBERS), min_size=2, max_size=3), max_size=4),
    st.sampled_from(",; "),
)
def test_any_table_gives_sound_runs_or_a_refusal(tmp_path_factory, head, rows, delimiter):
    path = save(tmp_path_factory.getbasetemp(), separated(head + rows, delimiter))
    try:
        runs, _ = read_results([File(path)], Reading())
    except InputError as error:
        assert path.name in str(error)
    else:
        assert runs and all(run.method and run.problem and 0 <= (run.cpu or 0) < math.inf for run in runs)
