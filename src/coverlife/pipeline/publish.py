"""Moves a study's finished results into place, and clears away those that they replace.

Snakemake deletes a rule's outputs before it runs. The slow rules therefore write to a staging
folder, and the earlier results stay whole until all the new ones exist.
"""

import json
import re
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path

from coverlife.engine.netcdf import is_job_file
from coverlife.files import write_text, writing
from coverlife.pipeline.plan import DIGEST, STAGING, Plan
from coverlife.report.ledger import Ledger


def publish(plan: Plan, staged: list[Path], receipt: Path) -> None:
    """Replace all the results or none. The receipt lists the files that were put in place."""
    plan.refuse_if_changed()
    staging = receipt.parent
    folder, moving = staging.parents[1] / plan.study.name, staging / "moving"
    listing = {*staging.glob("*.json"), *folder.glob(f"{STAGING}/*.json")}
    receipts = sorted(path for path in listing if re.fullmatch(DIGEST, path.stem))
    earlier = {*plan.result_names}
    for path in receipts:
        with suppress(ValueError):
            earlier.update(json.loads(path.read_bytes()))
    edited = Ledger(folder).names_to_keep(earlier)
    # The receipts go first, so that results which a kill leaves mixed never pass as up to date.
    leaving = [*receipts, *(folder / name for name in sorted(earlier) if (folder / name).exists())]
    shutil.rmtree(moving, ignore_errors=True)
    with ExitStack() as undo:
        _move(staged[0].parent, moving, undo)  # after a kill, what is left of it is made anew
        for number, path in enumerate(leaving):
            with writing(path):
                _move(path, edited.get(path, moving / "replaced" / str(number)), undo)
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


def _remove_stale_jobs(plan: Plan, folder: Path) -> None:
    for path in (folder / "jobs").glob("*"):
        unfinished = re.fullmatch(rf"\..*-{DIGEST}\.nc\.\d+\.partial", path.name)
        if unfinished or (path.stem not in plan.jobs_by_name and is_job_file(path)):
            path.unlink()
    for path in (folder / "logs").glob("**/*.log"):
        stale = path.stem not in plan.jobs_by_name and not path.stem.endswith(plan.digest)
        if stale and re.fullmatch(f".+-{DIGEST}", path.stem):
            path.unlink()
