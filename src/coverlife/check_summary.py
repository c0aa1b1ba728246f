"""What `coverlife check` says of a study."""

from coverlife.pipeline.plan import Plan
from coverlife.reading.account import Account

_OTHER_STEPS_SECONDS = 6.0


def _read_from(account: Account) -> list[tuple[str, str]]:
    return [("read", account.file), *(("", f"  {line}") for line in account.lines)]


def summary(plan: Plan) -> list[str]:
    study = plan.study
    grid = " × ".join(f"{len(d):,} {d.key}" for d in study.grid.dimensions)
    counts = sorted({sampling.samples for sampling in study.sampling.distinct})
    seconds = sum(job.work.seconds for job in plan.jobs) + _OTHER_STEPS_SECONDS
    duration = f"{seconds:.0f} s" if seconds < 180 else f"{seconds / 60:,.0f} min"
    # The job files hold Pf and its error; the cube holds those and β.
    megabytes = max(2.5 * plan.work.result_bytes / 1e6, 0.1)
    facts = [
        ("cells", f"{study.grid.cells:,}" + (f" ({grid})" if grid else "")),
        ("samples", " to ".join(f"{n:,}" for n in dict.fromkeys((counts[0], counts[-1])))),
        ("jobs", f"{len(plan.jobs):,}"),
        ("time", f"about {duration} on one core"),
        ("size", f"about {megabytes:,.1f} MB"),
        *(("model", f"{m.quantity}: {m.name} ({m.evidence})") for m in study.models),
        *(fact for account in study.source.accounts for fact in _read_from(account)),
        *(("warning", str(notice)) for notice in study.notices),
    ]
    return [f"{study.path}: ok", *(f"  {key and key + ':':9}{text}" for key, text in facts)]
