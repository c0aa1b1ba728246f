"""`coverlife init`: a folder in which `snakemake` runs."""

from pathlib import Path

from coverlife.bundle import BUNDLE
from coverlife.files import replacing
from coverlife.notices import Place

# The study of each task, then the example data that go with it.
TASKS = {
    "design": ("design.yaml",),
    "assess": ("assess.yaml", "cores.csv", "half_cell.csv"),
    "decide": ("decide.yaml", "cores.csv", "half_cell.csv"),
    "stock": ("stock.yaml", "stock.csv"),
}
_FIRST_STUDY = "config/studies/first_study.yaml"
_CONFIG = """# The studies that `snakemake` runs. config/studies/ has more examples to copy.
studies:
  - {study}
results: results
"""


def write_starter(folder: Path, task: str | None) -> str:
    """Says what to do next."""
    starters = BUNDLE / "config" / "starters"
    sources = (path for part in ("config", "profiles") for path in (BUNDLE / part).rglob("*"))
    files = {
        path.relative_to(BUNDLE): path.read_bytes()
        for path in sources
        if path.is_file() and path.parent != starters
    }
    own = TASKS[task] if task else ()
    files |= {Path(name): (starters / name).read_bytes() for name in own}
    study, *data = own or (_FIRST_STUDY,)
    files[Path("config/config.yaml")] = _CONFIG.format(study=study).encode()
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
    overwrite = f", overwrite {' and '.join(data)} with your own," if data else ""
    return f"Made {folder}. In it, edit {study}{overwrite} and run `snakemake`."
