"""The main job on two workers and on one: how much of the wall time is solving?"""

from tempfile import TemporaryDirectory

from benchmarks.support import report
from benchmarks.system.commands import orch, sql

_NUMBERS = "select method, problem, dim, status, noi, nof, ge, f from results order by ordinal"


def main(quick: bool) -> None:
    job = ["submit", "--suite", "andrei", "--dims", "12" if quick else "1000,5000,20000"]
    with TemporaryDirectory() as folder:
        orch(folder, "submit", "--suite", "andrei", "--dims", "12", "--max-iter", "1")  # fills the cache
    rows, seconds, numbers = [], {}, {}
    for workers in (2, 1):
        with TemporaryDirectory() as folder:
            seconds[workers] = wall = orch(folder, *job, "--workers", str(workers)).seconds
            [total] = sql(folder, "select count(noi) as jobs, sum(cpu) as cpu from results")
            numbers[workers] = sql(folder, _NUMBERS)
            solved = sql(folder, "select method, sum(solved) as n from results group by 1 order by 2 desc")
        share = total["cpu"] / (wall * workers)
        rows.append(
            [str(workers), f"{total['jobs']:,}", f"{wall:.0f} s", f"{total['cpu']:.0f} s", f"{share:.1%}"]
        )
    report.table(["Workers", "Rows", "Wall time", "Solving (CPU)", "Solving / (wall x workers)"], rows)
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one.")
    print(f"Status, counts and f are {'identical' if numbers[1] == numbers[2] else 'DIFFERENT'}.\n")
    report.table(["Method", "Solved"], [[row["method"], str(row["n"])] for row in solved])


if __name__ == "__main__":
    report.run(main, __doc__)
