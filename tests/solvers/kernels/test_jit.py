"""The disk cache of kernels, seen from fresh processes."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import config
from numba.extending import overload

import solvers
from solvers.kernels.jit import inlined, kernel

HELPER = """
from solvers.kernels.jit import inlined
SCALE = 2.0

@inlined
def scaled(x):
    return SCALE * x
"""
MAIN = """
import json
import helper
from solvers.kernels.jit import kernel

@kernel
def outer(x):
    return helper.scaled(x) + 1

print(json.dumps([outer(10.0), len(outer.stats.cache_hits)]))
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    (folder / "helper.py").write_text(HELPER)
    (folder / "main.py").write_text(MAIN)
    return folder


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONPATH", str(Path(solvers.__file__).parents[2]), prepend=os.pathsep)
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "kernels"


def launch(folder):
    return subprocess.Popen([sys.executable, "-B", "-W", "error", folder / "main.py"], stdout=subprocess.PIPE)


def outcome(process):
    """The kernel's result, and its count of cache hits."""
    return json.loads(process.communicate()[0])


def test_processes_share_the_cache_until_a_helper_changes(project, cache):
    assert [outcome(process)[0] for process in [launch(project) for _ in range(3)]] == [21] * 3
    assert len(list(cache.iterdir())) == 1
    assert sorted(path.name for path in project.iterdir()) == ["helper.py", "main.py"]

    clone = shutil.copytree(project, project.with_name("clone"))
    (clone / "helper.py").write_text("# A comment is no change.\n" + HELPER)
    assert outcome(launch(clone)) == [21, 1]

    (project / "helper.py").write_text(HELPER.replace("2.0", "3.0"))
    (clone / "helper.py").write_text(HELPER.replace("SCALE * x", "SCALE + x"))
    assert [outcome(process) for process in [launch(project), launch(clone)]] == [[31, 0], [13, 0]]


def test_a_problem_and_the_vector_passes_are_compiled_once(project, cache):
    (project / "main.py").write_text("""
from numba.core import event
from solvers import get_problem, minimize
with event.install_recorder("numba:compile") as recorder:
    f = round(minimize(get_problem("raydan-2").evaluate, [1, 1], jac=True).fun, 9)
print([f, int(bool(recorder.buffer))])
""")
    assert outcome(launch(project)) == [2, 1]
    assert outcome(launch(project)) == [2, 0]


def test_an_edit_to_the_module_of_an_intrinsic_is_seen(project, cache):
    source = """
from numba.extending import intrinsic

def define(instruction):
    global emit
    emit = lambda builder, x: getattr(builder, instruction)(x, x)

@intrinsic
def scaled(typing, x):
    return x(x), lambda context, builder, signature, arguments: emit(builder, arguments[0])

define("fadd")
"""
    for instruction, expected in [("fadd", [21, 0]), ("fadd", [21, 1]), ("fmul", [101, 0])]:
        (project / "helper.py").write_text(source.replace("fadd", instruction))
        assert outcome(launch(project)) == expected


def test_closures_compiled_in_different_processes_stay_apart(project, cache):
    script = """
from solvers.kernels.jit import kernel

def times(factor):
    @kernel
    def inner(x):
        return factor * x
    return inner

two, three = times(2), times(3)
"""
    for call, expected in [("two(1)", 2), ("three(1)", 3), ("kernel(lambda: 10 * two(1) + three(1))()", 23)]:
        (project / "main.py").write_text(f"{script}\nprint({call})")
        assert outcome(launch(project)) == expected


def adder(amount):
    helper = inlined(lambda x: x + amount)
    return kernel(lambda x: helper(x))


def test_closures_are_keyed_by_what_they_enclose(cache):
    kernels = [adder(1), adder(2), adder(1)]
    assert [(add(1), len(add.stats.cache_hits)) for add in kernels] == [(2, 0), (3, 0), (2, 1)]
    assert kernels[0](0.5) == 1.5


@pytest.mark.parametrize("kept", [0, 10, 1000])
def test_a_damaged_file_is_replaced(cache, kept):
    adder(1)(1)
    (file,) = cache.iterdir()
    file.write_bytes(file.read_bytes()[:kept])
    kernels = [adder(1), adder(1)]
    assert [(add(1), len(add.stats.cache_hits)) for add in kernels] == [(2, 0), (2, 1)]


def test_works_where_no_cache_folder_can_be_made(cache):
    cache.parent.write_text("A file is in the way, which stops even root.")
    assert adder(1)(1) == 2


def test_source_without_a_file_is_not_cached(cache):
    namespace = {"kernel": kernel}
    exec("double = kernel(lambda x: 2 * x)", namespace)
    assert namespace["double"](4) == 8
    assert not cache.exists()


def test_code_that_the_key_cannot_see_is_not_cached(cache):
    def stub(x): ...

    overload(stub)(lambda x: lambda x: x + 1)
    assert kernel(lambda x: stub(x))(1) == 2
    assert kernel(lambda function: function(1))(inlined(lambda x: x + 1)) == 2
    assert not cache.exists()
