"""The `orch` command. Modules here import heavy libraries only inside the commands that need them."""

import atexit
import gc
import glob
import re
import sys

from orchestrator.cli import pipes


def main() -> None:
    """Run a command, and turn what it raises into a short message and an exit code."""
    debug = "--debug" in sys.argv[1:]
    pipes.prepare()
    # Or a quarter of a short command goes into searching the libraries for garbage, as they load and at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        from orchestrator.cli.app import app

        # --debug is taken anywhere on the line.
        words = [word for typed in sys.argv[1:] if typed != "--debug" for word in _expanded(typed)]
        sys.exit(app(args=words or ["--help"], prog_name="orch", standalone_mode=False) or 0)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if debug:
            raise
        sys.exit(_report(error))


def _expanded(word: str) -> list[str]:
    """Windows' shells leave `*.csv` to the program. Only a word with an extension is taken for files."""
    is_pattern = sys.platform == "win32" and re.search(r"\*.*\.[A-Za-z]\w*$", word)
    return (is_pattern and sorted(glob.glob(word))) or [word]


def _report(error: Exception) -> int:
    from typer import Abort

    from db.errors import Refused, Unavailable
    from orchestrator.errors import ClusterError
    from orchestrator.rendering import console
    from solvers.errors import InputError

    if isinstance(error, Abort):  # the user answered no
        console.say("Nothing was changed.")
        return 1
    if hasattr(error, "format_message"):  # a usage error; its class moves between Typer's versions
        command = getattr(getattr(error, "ctx", None), "command_path", "orch")
        console.say(
            f"Error: {' '.join(error.format_message().split())}\nSee `{command} --help`.", style="red"
        )
        return 2
    if isinstance(error, InputError | Refused):
        console.say(f"Error: {error}", style="red")
        return 2
    if isinstance(error, Unavailable | ClusterError):
        console.say(f"Error: {error}", style="red")
    else:
        console.say(f"Error: {type(error).__name__}: {error}\nAdd --debug to see where.", style="red")
    return 1
