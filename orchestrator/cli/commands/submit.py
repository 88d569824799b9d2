"""`orch submit` and `orch resume`."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orchestrator.cli import completion, options, run_options, source_options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

if TYPE_CHECKING:
    from orchestrator.planning.plan import Plan

app = typer.Typer()


def _grid(metavar: str, text: str, kind: str = "") -> Any:
    """`kind` is what `orch list` calls the option's values."""
    return option(
        metavar, text, panel="What to run", autocompletion=completion.listed(kind) if kind else None
    )


_stop = partial(option, panel="When a solve stops")
_record = partial(option, panel="What to record")


@app.command(rich_help_panel="Run")
def submit(
    file: Annotated[str | None, argument("SPEC.toml", "An experiment file. Flags override it.")] = None,
    suite: Annotated[Listed, _grid("NAME", "A suite of problems, such as `andrei`.", kind="suites")] = None,
    problems: Annotated[Listed, _grid("A,B", "Problems, beside those of any suite.", kind="problems")] = None,
    exclude: Annotated[
        Listed, _grid("A,B", "Problems to leave out. `*` stands for any text.", kind="problems")
    ] = None,
    dims: Annotated[Listed, _grid("N,M", "Dimensions. Default: the suite's own, or 1000.")] = None,
    methods: Annotated[
        Listed,
        _grid(
            "A,B",
            "Methods, as in `hz,dp(mu=[0.1,0.2])`. "
            "Default: your own, then htt, prp-hrm, awhcg, dp, hfp, fr, prp+, hz.",
            kind="methods",
        ),
    ] = None,
    start: Annotated[
        Listed, _grid("X", "`standard`, `-1.2,1`, `10*standard` or `perturbed(seed=1:5)`. May be repeated.")
    ] = None,
    line_search: Annotated[
        Listed, _grid("L", "One search for all CG methods. Default: each its own.", kind="line-searches")
    ] = None,
    define: source_options.Define = None,
    function: source_options.Function = None,
    image: Annotated[
        Listed, option("FILE", "A clean image, to restore from four levels of noise.", panel="Your own code")
    ] = None,
    plugin: source_options.Plugin = None,
    encoding: source_options.Encoding = None,
    gtol: Annotated[str | None, _stop("E", "Gradient 2-norm that counts as solved. Default: 1e-6.")] = None,
    stop: Annotated[
        str | None, _stop("RULE", "Another test of solved, as in `norm(g,inf) <= 1e-6*(1+abs(f))`.")
    ] = None,
    max_iter: Annotated[str | None, _stop("N", "Most iterations. Default: 10000.")] = None,
    max_evals: Annotated[str | None, _stop("N", "Most evaluations of f, or of the gradient.")] = None,
    ftol: Annotated[str | None, _stop("E", "Stop when the relative change in f is this small.")] = None,
    time_limit: Annotated[str | None, _stop("SECONDS", "Most wall time for one solve.")] = None,
    name: Annotated[
        str | None, _record("TEXT", "The experiment's name. Default: made from its jobs.")
    ] = None,
    repeat: Annotated[str | None, _record("K", "Time each solve K times and keep the least.")] = None,
    trace: Annotated[
        bool | None, _record(None, "Store histories for `orch trace`.", "--trace/--no-trace")
    ] = None,
    rerun: Annotated[
        bool | None, _record(None, "Solve even the jobs that have results.", "--rerun/--no-rerun")
    ] = None,
    replace: Annotated[
        bool | None,
        _record(None, "Plan the named experiment anew, keeping the jobs in both.", "--replace/--no-replace"),
    ] = None,
    dry_run: Annotated[
        bool | None, typer.Option("--dry-run/--no-dry-run", help="Show the plan and store nothing.")
    ] = None,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
    detach: Annotated[
        bool | None, typer.Option("--detach/--no-detach", help="Return once the scheduler holds the work.")
    ] = None,
    db: options.Db = None,
) -> None:
    """Run methods on problems and store the results. What is already stored is not solved again."""
    flags = dict(locals())
    with run_options.head_start(scheduler or dry_run):
        from orchestrator.planning.request import Request

        request = Request.read(file, flags, encoding)
        runner = run_options.make_runner(
            request.db, request.workers, request.scheduler, request.tls, request.detach
        )
        if request.dry_run:
            _print_plan(*runner.dry_run(request.spec, request.rerun))
        else:
            run_options.conclude(runner.submit(request.spec, request.rerun, request.replace), request.db)


@app.command(rich_help_panel="Run")
def resume(
    name: options.Name = None,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
    detach: run_options.Detach = False,
    db: options.Db = None,
) -> None:
    """Solve an experiment's pending, cancelled, error and crashed jobs."""
    with run_options.head_start(scheduler):
        run_options.conclude(run_options.make_runner(db, workers, scheduler, tls, detach).resume(name), db)


def _print_plan(plan: "Plan", done: int) -> None:
    jobs = Counter((job.method, job.line_search or "its own") for job in plan)
    console.print_text(f"Experiment {plan.name()}, {plan.describe()}.")
    console.print_table(["method", "line search", "jobs"], [(*key, f"{n:,}") for key, n in jobs.items()], [2])
    console.print_text(
        f"{done:,} already stored, {len(plan) - done:,} to solve. This was a dry run: nothing is stored."
    )
