"""Time and memory from 100,000 to 1,000,000 tiny jobs.

With a local cluster the scheduler runs inside the submitter, so the submit's memory bounds both.
"""

from tempfile import TemporaryDirectory

from benchmarks.support import report
from benchmarks.system.commands import Usage, as_flags, orch, tiny_jobs


def measure(jobs: int) -> dict[str, Usage]:
    with TemporaryDirectory() as folder:
        submit = orch(folder, "submit", "--workers", "2", *as_flags(tiny_jobs(jobs)))
        return {"submit": submit} | {name: orch(folder, name) for name in ("status", "profile", "report")}


def main(quick: bool) -> None:
    sizes = (400, 4000) if quick else (100_000, 1_000_000)
    small, large = map(measure, sizes)
    rows = [
        [
            f"`orch {name}`",
            *(f"{run[name].seconds:.1f} s, {run[name].megabytes:.0f} MB" for run in (small, large)),
            f"{large[name].seconds / small[name].seconds:.1f}",
        ]
        for name in small
    ]
    report.table(["Command", *(f"{jobs:,} jobs" for jobs in sizes), "Ratio of times"], rows)


if __name__ == "__main__":
    report.run(main, __doc__)
