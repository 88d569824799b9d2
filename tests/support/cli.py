"""Running the installed `orch` command as a user does."""

import json
import subprocess
import sys
from pathlib import Path

ORCH = str(Path(sys.executable).with_name("orch"))


def orch(*words, cwd=None, expect=0, env=None, timeout=300):
    done = subprocess.run(
        [ORCH, *map(str, words)], cwd=cwd, env=env, capture_output=True, text=True, timeout=timeout
    )
    assert done.returncode == expect, f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
    assert "Traceback" not in done.stderr, done.stderr
    return done


def sql(db, query):
    """The rows of a query, as dictionaries."""
    return json.loads(orch("sql", query, "--db", db, "--format", "json").stdout)
