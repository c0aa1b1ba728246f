#!/usr/bin/env bash
# Installs coverlife outside the checkout, from a wheel and then from a git URL (of the last
# commit), and makes a report in each of the two ways that a user can.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$python" -m venv env
export PATH="$work/env/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1

quietly() { "$@" >"$work/log" 2>&1 || { tail -n 40 "$work/log" && exit 1; }; }

try() {
  mkdir "$work/$1" && cd "$work/$1"
  quietly coverlife init demo
  (cd demo && quietly snakemake)
  grep -q "Cover needed" demo/results/first_study/report.html
  quietly coverlife run demo/config/studies/cracked_deck.yaml --results out
  grep -q "Recommended" out/cracked_deck/report.html
  test -s out/cracked_deck/report.docx
  quietly coverlife init pier --task assess
  quietly coverlife check pier/assess.yaml
  quietly coverlife check demo/config/studies/existing_pier.yaml  # which reads its tables
  echo "Installed from $1: init, snakemake and run each gave a report."
}

quietly pip wheel --no-deps --wheel-dir wheels "$root"
quietly pip install --constraint "$root/constraints.txt" wheels/*.whl
try wheel

quietly pip uninstall --yes coverlife
quietly pip install --no-deps "git+file://$root"
try git
