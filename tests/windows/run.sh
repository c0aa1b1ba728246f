#!/usr/bin/env bash
# Builds a Windows Python under Wine, installs coverlife in it from a wheel, and runs check.py's
# tests against it. It needs micromamba, and Debian's wine, wine64 and binutils.
# COVERLIFE_WINE names a folder in which to keep that Python (2 GB) for the next time.
set -euo pipefail
python=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
for program in wine ld micromamba; do
  command -v "$program" >/dev/null || { echo "test-windows needs $program." >&2; exit 1; }
done

scratch=$(mktemp -d)
work=$(realpath -m "${COVERLIFE_WINE:-$scratch}")
home=$work/python
windows_home="Z:${home//\//\\}"
export WINEPREFIX=$work/prefix WINEDEBUG=-all LANG=C.UTF-8 OPENBLAS_NUM_THREADS=1
# NumPy calls a function that only Microsoft's C runtime has. conda-forge's Python brings that.
export WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe=;ucrtbase=n,b'
export WINEPATH="$windows_home;$windows_home\\Library\\bin;$windows_home\\Scripts"
unset PYTHONDONTWRITEBYTECODE
trap 'wineserver -k || true; rm -rf "$scratch"' EXIT

install() {
  "$python" -m uv pip install --quiet --python-platform windows --python-version 3.11 \
    --target "$home/Lib/site-packages" --constraint "$root/constraints.txt" "$@"
}

if [ ! -e "$home" ]; then
  micromamba create --quiet --yes --prefix "$home" --platform win-64 --channel conda-forge python=3.11
  rm -rf "$home/lib" # Wine cannot tell it from Lib
  # pydantic imports one function from a library that Wine 8 lacks.
  printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$scratch/random.def"
  ld -m i386pep --shared -e 0 -o "$home/bcryptprimitives.dll" "$scratch/random.def"
fi
"$python" -m pip wheel --quiet --no-deps --wheel-dir "$scratch" "$root"
# Nothing may need a compiler. connection-pool has no wheel, but is pure Python.
# The extra must install nothing here: the Slurm plugin stops Snakemake from starting on Windows.
install --only-binary :all: --no-binary connection-pool --reinstall-package coverlife \
  pip "$(echo "$scratch"/coverlife-*.whl)[slurm]"

# Wine's services hold on to the output of the command that starts them.
mkdir -p "$WINEPREFIX"
wineserver --persistent </dev/null >/dev/null 2>&1
wineboot --init </dev/null >/dev/null 2>&1
wine winecfg -v win10 </dev/null >/dev/null 2>&1
wine python - <<'PYTHON' 2>&1 | cat
import sys
from pip._vendor.distlib.scripts import ScriptMaker

launchers = ScriptMaker(None, sys.prefix + "/Scripts")  # as pip makes them on Windows
launchers.variants = {""}
launchers.make_multiple(["coverlife = coverlife.cli:main", "snakemake = snakemake.cli:main"])
PYTHON

timeout 1500 "$python" -m pytest -q "$root/tests/windows/check.py" "${@:2}"
