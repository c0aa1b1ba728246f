"""`python -m coverlife.pipeline STEP STUDY OUTPUT`: one job of the workflow."""

import os
import sys
from pathlib import Path

from coverlife.errors import StudyError
from coverlife.pipeline.publish import publish


def _run(step: str, study: str, output: Path) -> None:
    # Snakemake has just removed the old results, so publishing must not depend on the study file.
    if step == "publish":
        publish(output)
        return
    from coverlife.pipeline.plan import Plan
    from coverlife.pipeline.steps import STEPS
    from coverlife.study.loading import load_study

    STEPS[step](Plan(load_study(study)), output)


def main(step: str, study: str, output: str) -> int:
    # HDF5's locks fail on some shared file systems, and no file is written in place.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    try:
        _run(step, study, Path(output))
    except StudyError as problem:
        print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
