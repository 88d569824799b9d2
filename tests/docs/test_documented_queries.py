import re
from pathlib import Path

from tests.support.rows import ask, finish, job, store

PAGE = (Path(__file__).parents[2] / "docs" / "database.md").read_text()


def test_the_example_queries_answer_alike_on_both_databases(database):
    htt, hz, lost = job("htt"), job("hz"), job("hz", "indef")
    ended = {htt: {"nof": 30}, hz: {"nof": 20}, lost: {"status": "unbounded", "solved": False}}
    finish(database, store(database, "a", list(ended)), ended)
    assert [sorted(ask(database, query)) for query in re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)] == [
        [("a", "htt", 1, 1), ("a", "hz", 1, 2)],
        [("hz", "unbounded", 1)],
        [("indef", 10, "standard")],
        [("power", 10, 30, 20)],
        [("Some CPU", "0" * 16, "{}", "orch submit", 3)],
    ]
