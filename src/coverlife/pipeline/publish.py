"""Moves a study's finished results into place, and clears away those that they replace.

Snakemake deletes a rule's outputs before it runs. The slow rules therefore write to a staging
folder, and the earlier results stay whole until all the new ones exist.
"""

import json
import re
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path

from coverlife.api import load_study
from coverlife.output.files import write_text, writing
from coverlife.output.ledger import Ledger
from coverlife.output.netcdf import is_job_file
from coverlife.pipeline.plan import DIGEST, Plan


def publish(plan: Plan, staged: list[Path], receipt: Path) -> None:
    """Replace all the results or none. The receipt lists the files that were put in place."""
    if Plan(load_study(plan.study.path)).digest != plan.digest:  # as by a rule of the user's own
        raise plan.changed_during_run()
    staging = receipt.parent
    folder, moving = staging.parents[1] / plan.study.name, staging / "moving"
    receipts = [path for path in staging.glob("*.json") if re.fullmatch(DIGEST, path.stem)]
    earlier = {name for path in receipts for name in _listed(path)} | {*plan.result_names}
    edited = Ledger(folder).names_to_keep(earlier)
    # The receipts go first, so that results which a kill leaves mixed never pass as up to date.
    leaving = [*receipts, *(folder / name for name in sorted(earlier) if (folder / name).exists())]
    kept = {folder / name: folder / new for name, new in edited.items()}
    shutil.rmtree(moving, ignore_errors=True)
    with ExitStack() as undo:
        _move(staged[0].parent, moving, undo)  # after a kill, what is left of it is made anew
        for number, path in enumerate(leaving):
            with writing(path):
                _move(path, kept.get(path, moving / "replaced" / str(number)), undo)
        for name in plan.result_names:
            with writing(folder / name):
                _move(moving / name, folder / name, undo)
        Ledger(folder).record(plan.study.path, plan.result_names, edited)
        write_text(receipt, json.dumps(plan.result_names))
        undo.pop_all()
    for path in (moving, *(path for path in staging.iterdir() if re.fullmatch(DIGEST, path.name))):
        shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):  # one that is open goes with the next run
        _remove_stale_jobs(plan, staging.parent)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    undo.callback(target.replace, source)


def _listed(receipt: Path) -> list[str]:
    with suppress(ValueError):
        return json.loads(receipt.read_text(encoding="utf-8"))
    return []


def _remove_stale_jobs(plan: Plan, folder: Path) -> None:
    for path in (folder / "jobs").glob("*"):
        unfinished = re.fullmatch(rf"\..*-{DIGEST}\.nc\.\d+\.partial", path.name)
        if unfinished or (path.stem not in plan.jobs_by_name and is_job_file(path)):
            path.unlink()
    for path in (folder / "logs").glob("**/*.log"):
        stale = path.stem not in plan.jobs_by_name and not path.stem.endswith(plan.digest)
        if stale and re.fullmatch(f".+-{DIGEST}", path.stem):
            path.unlink()
