"""Namespaces for a script that starts system services. Linux, as root."""

import os
import subprocess
import sys

_MOST_SECONDS = 3600


def enter(module):
    """Run the script again with no network but loopback and an empty /run. What it starts ends with it."""
    if not inside():
        unshare = ["unshare", "--net", "--mount-proc", "--pid", "--kill-child"]
        first = ["timeout", "--foreground", str(_MOST_SECONDS)]
        reaper = ["sh", "-c", '"$@"; exit', "sh"]
        command = [*unshare, *reaper, *first, sys.executable, "-m", module, *sys.argv[1:]]
        os.execvpe("unshare", command, os.environ | {"ORCH_SANDBOX": "1"})
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    subprocess.run(["mount", "-t", "tmpfs", "tmpfs", "/run"], check=True)


def inside():
    return "ORCH_SANDBOX" in os.environ
