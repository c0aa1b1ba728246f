#!/usr/bin/env bash
# Installs the lowest release that pyproject.toml allows of each dependency, with the newest of all
# that those need, and runs tests that use each of them.
set -euo pipefail
python=$1
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" - >"$work/lowest.txt" <<'PYTHON'
import pathlib, tomllib
project = tomllib.loads(pathlib.Path("pyproject.toml").read_text())["project"]
for needed in project["dependencies"]:
    assert ">=" in needed, f"{needed} has no lower bound"
    print(needed.replace(">=", "=="))
PYTHON
"$python" -m venv "$work/env"
"$work/env/bin/pip" install --quiet --disable-pip-version-check --no-compile \
  --requirement "$work/lowest.txt" . pytest xlwt
"$work/env/bin/pytest" -q --disable-warnings tests/released tests/reading tests/test_cli.py \
  tests/report/test_{figures,word_file}.py tests/workflow/test_plan.py tests/workflow/test_terminal.py \
  tests/workflow/test_faults.py::test_a_module_locks_its_results_too
