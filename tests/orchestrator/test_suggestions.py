import shlex
import sys

import pytest

from db.location import Location
from orchestrator import suggestions


def test_a_posix_shell_reads_the_words_back(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    words = ["resume", 'Ann\'s "best" $run & more', "dp(mu=0.1)"]
    assert shlex.split(suggestions.command(*words, db="a b.db")) == ["orch", *words, "--db", "a b.db"]


# By Microsoft's "Parsing C command-line arguments" and PowerShell's about_Quoting_Rules.
@pytest.mark.parametrize(
    ("word", "in_cmd", "in_powershell"),
    [
        (r"C:\runs\été.db", r"C:\runs\été.db", None),
        ("prp+", "prp+", None),
        ("", '""', None),
        ("Ann's run", '"Ann\'s run"', None),
        ("hz,dp(mu=0.1)", '"hz,dp(mu=0.1)"', None),
        ("a&b|c>d", '"a&b|c>d"', None),
        ("@home", '"@home"', None),
        ("C:\\my runs\\", r'"C:\my runs\\"', None),
        ('the "best" & worst', '"the ""best"" & worst"', None),
        (r"\\server\c$\orch.db", r'"\\server\c$\orch.db"', None),
        ("Ann's $run", '"Ann\'s $run"', "'Ann''s $run'"),
    ],
)
def test_quoting_on_windows(monkeypatch, word, in_cmd, in_powershell):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setenv("PROMPT", "$P$G")
    assert suggestions.quoted([word]) == in_cmd
    monkeypatch.delenv("PROMPT")
    assert suggestions.quoted([word]) == (in_powershell or in_cmd)


def test_the_database_is_named_unless_it_would_be_found_and_never_with_its_password(monkeypatch):
    url = "postgresql://ann:secret@head/orch"
    for db in (url, Location.parse(url)):
        assert shlex.split(suggestions.command("status", db=db))[2:] == ["--db", url.replace("secret", "***")]
    monkeypatch.setenv("ORCH_DB", url)
    assert suggestions.command("status", db=Location.parse(url)) == "orch status"
