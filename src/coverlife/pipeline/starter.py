"""`coverlife init`: a folder in which `snakemake` runs."""

from pathlib import Path

from coverlife.errors import Place
from coverlife.output.files import replacing
from coverlife.pipeline.bundle import BUNDLE

FIRST_STUDY = "config/studies/first_study.yaml"
_CONFIG = f"""# The studies that `snakemake` runs. config/studies/ has more examples to copy.
studies:
  - {FIRST_STUDY}
results: results
"""


def write_starter(folder: Path) -> None:
    sources = (path for part in ("config", "profiles") for path in (BUNDLE / part).rglob("*"))
    files = {p.relative_to(BUNDLE): p.read_bytes() for p in sources if p.is_file()}
    files[Path("config/config.yaml")] = _CONFIG.encode()
    # The rules stay in the package, so that an upgrade reaches this folder.
    snakefile = (BUNDLE / "Snakefile").read_bytes()
    files[Path("Snakefile")] = b"import coverlife\n" + snakefile.replace(
        b'"workflow/Snakefile"', b"coverlife.SNAKEFILE"
    )
    if taken := [name for name in files if (folder / name).exists()]:
        raise Place(folder / taken[0]).error("exists already. Choose a new or empty folder.")
    for name, content in files.items():
        with replacing(folder / name) as partial:
            partial.write_bytes(content)
