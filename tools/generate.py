"""Writes the files that are generated from the code. A test checks that they are current."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from coverlife.engine.results.derived import DERIVED
from coverlife.engine.results.variables import DECISION, OPTIMUM, SAMPLED, Result
from coverlife.notices import declared_notices
from coverlife.physics.catalogue import built_in
from coverlife.physics.declare import EVIDENCE
from coverlife.report import listing
from coverlife.study.json_schema import json_schema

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


def result_table(results: Iterable[Result]) -> list[str]:
    """A standard error shares its result's row."""
    by_name, rows = {result.name: result for result in results}, []
    for name, result in by_name.items():
        if name.endswith("_se") and name.removesuffix("_se") in by_name and not result.note:
            continue
        has_error = f"{name}_se" in by_name and not by_name[f"{name}_se"].note
        dims = ", ".join(f"`{dim}`" for dim in result.dims)
        meaning = ". ".join(
            filter(None, (result.meaning[0].upper() + result.meaning[1:], result.note))
        )
        unit = "" if result.units == "1" else result.units
        rows.append(
            [f"`{name}`, `_se`" if has_error else f"`{name}`", dims, unit, meaning, result.when]
        )
    return table(["Variable", "Over, besides the grid", "Unit", "Meaning", "Only with"], rows)


def result_lines() -> Iterator[str]:
    yield from ("## `cube.nc`", "")
    yield from result_table([*SAMPLED, *(item.result for item in DERIVED)])
    yield from ("", "## `optimum.nc`", "", "Its grid is without `cover`.", "")
    yield from result_table(OPTIMUM)
    yield from ("", "## `decision.nc`", "", "It is written for a treatment with `costs`.", "")
    yield from result_table(DECISION)


def notice_lines() -> Iterator[str]:
    def shown(text: str) -> str:
        return re.sub(r"\{\w[^{}]*\}", "…", text).replace("{{", "{").replace("}}", "}")

    rows = [
        [
            f"`{code}`",
            texts["severity"],
            shown(texts["engineer"]),
            shown(texts.get("client", "Appendix only")),
        ]
        for code, texts in declared_notices().items()
    ]
    yield from table(["Code", "Severity", "For the engineer", "For the client"], rows)


def page(name: str, lines: Iterable[str]) -> tuple[Path, str]:
    path = ROOT / "docs" / name
    introduction = path.read_text(encoding="utf-8").partition(MARK)[0]
    return path, "\n".join([introduction + MARK, "", *lines, ""])


def generated() -> dict[Path, str]:
    schema = ROOT / "config/study.schema.json", json.dumps(json_schema(), indent=1) + "\n"
    return dict(
        [
            schema,
            page("models.md", catalogue_lines()),
            page("variables.md", result_lines()),
            page("notices.md", notice_lines()),
        ]
    )


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
