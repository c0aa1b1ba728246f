"""Moves a study's finished results into place, and clears away those that they replace.

Snakemake deletes a rule's outputs before it runs. The slow rules therefore write to a staging
folder, and earlier results stay whole until all the new ones exist.
"""

import json
import re
import shutil
from pathlib import Path

from coverlife.output.files import write_text

STAGING = ".staging"
JOB_LIST = ".jobs.json"
_DIGEST = "[0-9a-f]{16}"


def publish(receipt: Path) -> None:
    """The receipt, `<folder>/.staging/<digest>.json`, lists the files that were put in place."""
    staged, folder = receipt.with_suffix(""), receipt.parents[1]
    jobs = _listed(staged / JOB_LIST)
    names = sorted(
        file.relative_to(staged).as_posix()
        for file in staged.rglob("*")
        if file.is_file() and not file.name.startswith(".")
    )
    for entry in receipt.parent.iterdir():
        if entry == staged or not re.fullmatch(_DIGEST, entry.stem):
            continue
        if entry.is_dir():
            shutil.rmtree(entry)
            continue
        for name in set(_listed(entry)) - set(names):
            (folder / name).unlink(missing_ok=True)
        entry.unlink()
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (staged / name).replace(folder / name)
    write_text(receipt, json.dumps(names))
    shutil.rmtree(staged)
    if jobs:
        _remove_stale_jobs(folder, jobs, staged.name)


def _listed(path: Path) -> list[str]:
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return []


def _remove_stale_jobs(folder: Path, jobs: list[str], digest: str) -> None:
    current = set(jobs)
    for path in (folder / "jobs").glob("*.nc"):
        if path.stem not in current:
            from coverlife.output.netcdf import is_job_file  # slow to import, seldom needed

            if is_job_file(path):
                path.unlink()
    for path in (folder / "jobs").glob(".*.partial"):
        if re.fullmatch(rf"\..*-{_DIGEST}\.nc\.\d+\.partial", path.name):
            path.unlink()
    for path in (folder / "logs").glob("**/*.log"):
        stale = path.stem not in current and not path.stem.endswith(digest)
        if stale and re.fullmatch(f".+-{_DIGEST}", path.stem):
            path.unlink()
