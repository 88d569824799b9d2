"""The pages that are written from the registry."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_pages_are_up_to_date(tmp_path):
    # In a process of its own, where no test has registered anything.
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, ROOT / "docs" / "generate.py", tmp_path], check=True, env=environment)
    for page in ("methods.md", "problems.md"):
        current = (ROOT / "docs" / page).read_bytes() == (tmp_path / page).read_bytes()
        assert current, f"docs/{page} is stale: run `python docs/generate.py`."
