import sqlite3
from contextlib import closing

from tests.support.cli import in_process, orch
from tests.support.releases import restore


def change(db, statement):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute(statement)


def test_the_first_releases_rows_come_out_the_same_and_the_file_is_untouched(tmp_path):
    db = restore(tmp_path / "old.db")
    content = (tmp_path / "old.db").read_bytes()
    done = orch("verify", "half", "--sample", 4, "--workers", 1, "--db", db)
    assert "solved 4 of 24 jobs again. Every status, count and f is the same" in done.stdout
    assert "Left out: 18 jobs" in done.stderr
    assert (tmp_path / "old.db").read_bytes() == content
    assert "was imported" in in_process("verify", "theirs", "--db", db, expect=2).stderr


def test_one_count_or_the_last_bit_of_one_f_is_found(tmp_path):
    db = restore(tmp_path / "old.db")
    row = "job_id in (select id from jobs where problem = 'raydan-1' and method = '{}')"
    change(db, f"update outcomes set nof = nof - 1 where {row.format('mine')}")
    change(db, f"update outcomes set f = f * (1 + 2.3e-16) where {row.format('ttprp')}")
    shown = orch("verify", "formula", "--workers", 1, "--db", db, expect=1).stdout
    found = [line.split() for line in shown.splitlines() if "raydan-1" in line]
    assert [(line[0], line[4]) for line in found] == [("mine", "nof"), ("ttprp", "f")]
    assert "solved 6 of 6 jobs again. 2 ended otherwise" in shown
