"""The catalogue of models and quantities, as text."""

import textwrap
from collections.abc import Iterator
from math import isinf

from coverlife.physics.catalogue import Catalogue
from coverlife.physics.declare import CHLORIDE, CHLORIDE_UNITS, EVIDENCE, Model, Quantity
from coverlife.report import words
from coverlife.study.inputs.fields import describe_range


def inputs_of(catalogue: Catalogue, model: Model) -> list[str]:
    """The quantities that a model reads, directly or through steps."""
    found = (
        inputs_of(catalogue, catalogue.steps[name]) if name in catalogue.steps else [name]
        for name in model.arguments
    )
    return list(dict.fromkeys(name for names in found for name in names))


def validity(catalogue: Catalogue, model: Model) -> str:
    return "; ".join(
        f"{valid.quantity} in "
        f"{describe_range(catalogue.quantities.get(valid.quantity), valid.low, valid.high)}: "
        f"{valid.why}"
        for valid in model.valid
    )


def quantity_row(quantity: Quantity) -> list[str]:
    """Its name, unit, physical range, plausible range and default."""
    unit = ", ".join(CHLORIDE_UNITS) if quantity.unit == CHLORIDE else quantity.unit
    plausible = (
        "" if all(map(isinf, quantity.plausible)) else describe_range(quantity, *quantity.plausible)
    )
    default = "" if quantity.default is None else words.number(quantity.default, 4)
    if quantity.default_sd:
        default = f"normal, mean {default}, sd {quantity.default_sd:g}"
    physical = describe_range(None, *quantity.physical)
    return [quantity.name, unit, physical, plausible, quantity.default_model or default]


QUANTITY_HEADER = ["quantity", "unit", "physical range", "plausible range", "default"]


def catalogue_text(catalogue: Catalogue) -> Iterator[str]:
    yield "MODELS"
    for quantity, models in catalogue.models.items():
        yield f"\n{quantity}"
        for model in models.values():
            yield f"  {model.name}  [{model.evidence}]  {model.source}"
            ranges = validity(catalogue, model)
            reads = f"Reads: {', '.join(inputs_of(catalogue, model))}"
            for line in (model.description, reads, ranges and f"Valid for {ranges}"):
                yield from textwrap.wrap(
                    line, 98, initial_indent=" " * 6, subsequent_indent=" " * 6
                )
    yield "\nEVIDENCE"
    yield from (f"  {level}: {meaning}" for level, meaning in EVIDENCE.items())
    yield "\nQUANTITIES"
    rows = [QUANTITY_HEADER, *map(quantity_row, catalogue.quantities.values())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
