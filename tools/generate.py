"""Writes the files that are generated from the code. A test checks that they are current."""

import json
from collections.abc import Iterator
from pathlib import Path

from coverlife.output import listing
from coverlife.physics.catalogue import built_in
from coverlife.physics.declare import EVIDENCE
from coverlife.study.schema.json_schema import json_schema

ROOT = Path(__file__).parents[1]


MARK = "<!-- `make generated` writes everything below from the code. -->"


def table(header: list[str], rows: list[list[str]]) -> list[str]:
    lines = [header, ["---"] * len(header), *rows]
    return ["| " + " | ".join(line) + " |" for line in lines]


def catalogue_lines() -> Iterator[str]:
    catalogue = built_in()
    yield from ("## Evidence", "")
    yield from table(["Level", "Meaning"], [list(pair) for pair in EVIDENCE.items()])
    for quantity, models in catalogue.models.items():
        rows = []
        for model in models.values():
            reads = ", ".join(f"`{name}`" for name in listing.inputs_of(catalogue, model))
            valid = listing.validity(catalogue, model)
            text = model.description + (f" Valid for {valid}." if valid else "")
            rows.append([f"`{model.name}`", text, reads, model.source, model.evidence])
        yield from ("", f"## `{quantity}`", "")
        yield from table(["Model", "What it gives", "Reads", "Source", "Evidence"], rows)
    yield from ("", "## Quantities", "")
    rows = [listing.quantity_row(quantity) for quantity in catalogue.quantities.values()]
    header = [name.capitalize() for name in listing.QUANTITY_HEADER]
    yield from table(header, [[f"`{name}`", *rest] for name, *rest in rows])


def generated() -> dict[Path, str]:
    models = ROOT / "docs/models.md"
    introduction = models.read_text(encoding="utf-8").partition(MARK)[0]
    return {
        ROOT / "config/study.schema.json": json.dumps(json_schema(), indent=1) + "\n",
        models: "\n".join([introduction + MARK, "", *catalogue_lines(), ""]),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
