"""What the database says of a run in progress: who is at work, how fast, and whether it has stalled."""

from db.activity import SILENCE_SECONDS, SUBMITTER
from db.records import Activity, Progress
from orchestrator.execution.batching import work
from orchestrator.execution.progress import duration
from orchestrator.wording import some_of

_NAMES_SHOWN = 8


def _working(activity: Activity) -> list[str]:
    lately = [seen for seen in activity.seen if seen.seconds_ago < SILENCE_SECONDS]
    return [seen.worker for seen in lately if seen.worker != SUBMITTER and not seen.refusal]


def is_under_way(progress: Progress, activity: Activity) -> bool:
    heard = any(seen.seconds_ago < SILENCE_SECONDS and not seen.refusal for seen in activity.seen)
    return heard and "pending" in progress.by_status


def describe(progress: Progress, activity: Activity) -> list[str]:
    """Some lines, the first of which begins with the state."""
    if not progress.left:
        return ["Finished."]
    if "cancelled" in progress.by_status:
        return ["Cancelled."]
    refusals = [f"Worker {seen.worker} is refused: {seen.refusal}." for seen in activity.seen if seen.refusal]
    return [*_state(progress, activity), *refusals[:_NAMES_SHOWN]]


def _state(progress: Progress, activity: Activity) -> list[str]:
    if workers := _working(activity):
        return [
            f"Running: {_speed(progress, activity)}.",
            f"Workers ({len(workers)}): {some_of(workers, _NAMES_SHOWN)}",
        ]
    silence = min((seen.seconds_ago for seen in activity.seen if not seen.refusal), default=None)
    if silence is None:
        return ["Stalled: the run was stopped, and nothing is working on it."]
    if silence < SILENCE_SECONDS:
        return ["Waiting for a worker."]
    return [f"Stalled: nothing has worked on it for {duration(silence)}."]


def _speed(progress: Progress, activity: Activity) -> str:
    if not (activity.jobs and activity.seconds):
        return "no job has ended lately, time left unknown"
    rate = activity.jobs / activity.seconds
    # By dimension, since the large jobs go first.
    ratio = work(progress.dims_left, progress.left) / work(activity.dims, activity.jobs)
    speed = f"{rate:,.1f} jobs/s" if rate >= 1 else f"{60 * rate:.1f} jobs/min"
    return f"{speed}, about {duration(ratio * activity.seconds)} left"
