"""Running the installed `orch` command as a user does."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from orchestrator.cli import main

ORCH = str(Path(sys.executable).with_name("orch"))


def orch(*words, cwd=None, expect=0, env=None, timeout=300):
    done = subprocess.run(
        [ORCH, *map(str, words)], cwd=cwd, env=env, capture_output=True, text=True, timeout=timeout
    )
    assert done.returncode == expect, f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done


def in_process(*words, expect=0):
    """As `orch`, without the cost of starting Python: for commands that start no cluster."""
    command, code = ["orch", *map(str, words)], 0
    with (
        patch.object(sys, "argv", command),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        try:
            main()
        except SystemExit as leaving:
            code = leaving.code
    assert code == expect, f"exit {code}\n{out.getvalue()}\n{err.getvalue()}"
    return subprocess.CompletedProcess(command, code, out.getvalue(), err.getvalue())


def sql(db, query):
    """The rows of a query, as dictionaries."""
    return json.loads(orch("sql", query, "--db", db, "--format", "json").stdout)
