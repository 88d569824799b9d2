"""Drives a report's script in headless Chromium, on a wide screen and on a phone.

    python -m tests.report_in_browser [FOLDER]

It needs `chromium` or `google-chrome` on the path, and a POSIX system. Screenshots go to FOLDER, if given.
The browser is steered through a pipe and resolves no host name.
"""

import base64
import itertools
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from db.database import Database
from db.location import Location
from tests.support.cli import in_process
from tests.support.rows import finish, job, store

MARKUP = "</script><img src=x onerror=window.ran=1>"
FLAGS = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]


class Page:
    """One tab, through the DevTools protocol."""

    def __init__(self, commands, replies):
        self.commands, self.replies = commands, replies
        self.ids, self.unread, self.events, self.session = itertools.count(1), b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def call(self, method, **params):
        number = next(self.ids)
        self.commands.write(
            json.dumps({"id": number, "method": method, "params": params, **self.session}).encode() + b"\0"
        )
        while (reply := self.receive()).get("id") != number:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def receive(self):
        while b"\0" not in self.unread:
            piece = self.replies.read(1 << 20)
            assert piece, "The browser has gone."
            self.unread += piece
        message, _, self.unread = self.unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path, width, mobile=False):
        self.call(
            "Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1, mobile=mobile
        )
        loads = len(self.seen("Page.loadEventFired"))
        self.call("Page.navigate", url=path.resolve().as_uri())
        while len(self.seen("Page.loadEventFired")) == loads:
            self.receive()

    def value(self, script):
        result = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def click(self, selector):
        """With the mouse, so that whatever is hidden or covered cannot be clicked."""
        element = f"document.querySelector({selector!r})"
        self.value(f"{element}.scrollIntoView({{block: 'center', inline: 'center'}})")
        box = self.value(f"{element}.getBoundingClientRect().toJSON()")
        at = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **at)

    def choose(self, selector, text):
        self.value(
            f"{{const s = document.querySelector({selector!r});"
            f"s.selectedIndex = [...s.options].findIndex(o => o.text === {text!r});"
            "s.dispatchEvent(new Event('change'))}"
        )

    def column(self, name):
        return self.value(
            f"[...document.querySelectorAll('#table td[data-name={name}]')].map(c => c.textContent)"
        )

    def sort_by(self, name):
        names = self.value("[...document.querySelectorAll('#table th')].map(c => c.textContent)")
        self.click(f"#table th:nth-child({names.index(name) + 1}) button")

    def photograph(self, path):
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))


@contextmanager
def browser(folder):
    program = shutil.which("chromium") or shutil.which("google-chrome") or sys.exit("Install Chromium first.")
    flags = [*FLAGS, f"--user-data-dir={folder}", *["--no-sandbox"] * (os.geteuid() == 0)]
    # Chromium takes its commands on descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            yield Page(process.stdin, process.stdout)
        finally:
            process.stdin.close()  # which ends it
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


def write_report(folder):
    """60 runs whose iterations are 1 to 60, but for one that is unbounded and has none."""
    jobs = [job(m, f"problem-{p}", n) for p in range(10) for n in (10, 200) for m in ("fr", "dp", MARKUP)]
    results = {
        one: {"noi": 1 + place, "nof": 100 - place, "ge": 7, "cpu": 0.0123, "f": 1 / 3, "gnorm": 1e-7}
        for place, one in enumerate(jobs)
    }
    results[jobs[0]] = {"status": "unbounded", "solved": False, "f": -math.inf, "message": "f fell " * 20}
    with Database(Location.parse(folder / "orch.db"), create=True) as database:
        finish(database, store(database, "study", jobs), results)
    in_process("report", "--db", folder / "orch.db", "--out", folder / "report.html")
    return folder / "report.html"


def use_the_table(page):
    def counts(*span):
        return list(map(str, range(*span)))

    assert page.column("noi") == ["", *counts(2, 26)] and page.column("method")[2] == MARKUP
    page.click("#next")
    page.click("#next")
    assert page.column("noi") == counts(51, 61) and page.value("document.getElementById('next').disabled")
    page.sort_by("noi")
    assert page.column("noi") == counts(2, 27), "numbers sort as numbers, and a blank goes last"
    page.sort_by("noi")
    assert page.column("noi") == counts(60, 35, -1)
    page.sort_by("f")
    assert page.column("f")[0] == "-Infinity"
    page.click("#search")
    page.call("Input.insertText", text="PROBLEM-3 200")
    assert sorted(page.column("noi")) == counts(22, 25)
    page.choose("select[aria-label=method]", "dp")
    assert page.column("noi") == ["23"]
    page.call("Input.insertText", text=" absent")
    assert page.value("document.getElementById('count').textContent") == "No row matches"


def change_the_cost(page):
    shown = "[...document.querySelectorAll('[data-metric]')].filter(part => part.offsetHeight)"
    shown += ".map(part => part.textContent).join()"
    assert "Iterations on" in page.value(shown)
    page.choose("#metric", "function evaluations")
    assert "Function evaluations on" in page.value(shown) and "Iterations on" not in page.value(shown)


def main(pictures=None):
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name,
        browser(Path(name, "profile")) as page,
    ):
        report = write_report(Path(name))
        for screen, width in (("wide", 1280), ("phone", 360)):
            page.open(report, width, mobile=screen == "phone")
            assert page.value("document.documentElement.scrollWidth") <= width, "the page scrolls sideways"
            cells = "[...document.querySelectorAll('#table td')].map(c => c.getBoundingClientRect().right)"
            assert max(page.value(cells)) <= width, "a run does not fit the screen"
            for section in ("ranking", "profiles", "runs") if pictures else ():
                page.value(f"document.getElementById('{section}').scrollIntoView()")
                page.photograph(Path(pictures, f"{screen}-{section}.png"))
            use_the_table(page)
            change_the_cost(page)
            assert page.value("window.ran") is None, "a method's name ran as code"
            print(f"{screen}: paging, sorting, filtering and the choice of cost work")
        assert page.seen("Runtime.exceptionThrown") + page.seen("Log.entryAdded") == []
        asked = {sent["request"]["url"] for sent in page.seen("Network.requestWillBeSent")}
        assert asked - {"data:,"} == {report.resolve().as_uri()}, asked
        print("no error, and no request for anything but the file")


if __name__ == "__main__":
    main(*sys.argv[1:])
