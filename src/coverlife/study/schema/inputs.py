"""The shape of an input, and of a dimension of the grid."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator
from pydantic_core import PydanticCustomError

from coverlife.study.schema.base import OneOrMore, Section, Text, joined, one_of
from coverlife.study.schema.tables import PortfolioKeys, ReadingKeys


class LookupTable(Section):
    """A number that depends on a fixed input: linear between points, refused outside them."""

    over: str
    at: list[Text] = Field(min_length=2)
    values: list[Text] = Field(min_length=2)


Amount = Annotated[
    Annotated[Text, Tag("<text>")] | Annotated[LookupTable, Tag("<table>")],
    one_of("a number, or a table {over, at, values},"),
]


class Within(Section):
    """A factor of median 1 on the level."""

    within: Amount = Field(description="It is within this factor, nine times in ten.")


Uncertainty = Annotated[
    Annotated[Text, Tag("<text>")]
    | Annotated[LookupTable, Tag("<table>")]
    | Annotated[Within, Tag("<mapping>")],
    one_of("{within: 2}, or a CV,"),
]


class Fields(ReadingKeys):
    """An input that is random, computed by a model, or both."""

    dist: str | None = Field(default=None, description="The probability law.")
    model: str | None = Field(
        default=None, description="The model that gives the value, or the mean."
    )
    mean: Amount | None = None
    median: Amount | None = Field(default=None, description="In place of the mean.")
    cv: Amount | None = Field(default=None, description="The coefficient of variation, sd/mean.")
    sd: Amount | None = None
    min: Amount | None = None
    max: Amount | None = None
    uncertainty: Uncertainty | None = Field(
        default=None, description="How little is known of this structure's own level."
    )
    cv_uncertainty: Amount | None = Field(
        default=None, description="How little is known of this structure's own cv, as a CV."
    )
    monthly: list[Text] | None = Field(default=None, description="Twelve values, January first.")
    data: str | None = Field(default=None, description="A table of readings to fit `dist` to.")

    @model_validator(mode="before")
    @classmethod
    def _within_is_no_field(cls, content: Any) -> Any:
        if isinstance(content, dict) and "within" in content:
            said = {"problem": "goes inside, as in `uncertainty: {within: 2}`.", "key": "within"}
            raise PydanticCustomError("key", "{problem}", said)
        return content


WholeInput = Annotated[
    Annotated[Text, Tag("<text>")]
    | Annotated[LookupTable, Tag("<table>")]
    | Annotated[Fields, Tag("<mapping>")],
    one_of("one value or a mapping such as {dist, mean, cv} (a list belongs under `grid`)"),
]


def _as_single_values(case: Any) -> Any:
    """`cover.uncertainty: {within: 2}` is `cover.uncertainty.within: 2`. Classes may be listed."""
    if not isinstance(case, dict):
        return case
    found = {}
    for key, own in case.items():
        if key.endswith(".uncertainty") and isinstance(own, dict) and own.keys() == {"within"}:
            found[f"{key}.within"] = own["within"]
        else:
            found[key] = joined(own) if key.endswith("_class") else own
    return found


Case = Annotated[
    dict[str, WholeInput] | None,
    BeforeValidator(
        _as_single_values, json_schema_input_type=dict[str, WholeInput | Within | list[str]] | None
    ),
]
Cases = Annotated[
    Annotated[str, Tag("<text>")] | Annotated[dict[str, Case], Tag("<mapping>")],
    Discriminator(lambda value: "<text>" if isinstance(value, str) else "<mapping>"),
]


class Sweep(PortfolioKeys):
    """Either evenly spaced values, ends included, or labelled cases."""

    start: Text | None = Field(default=None, alias="from")
    to: Text | None = None
    step: Text | None = None
    cases: Cases | None = None


Axis = Annotated[
    Annotated[OneOrMore, Tag("<list>")] | Annotated[Sweep, Tag("<mapping>")],
    one_of("a list in brackets, {from, to, step} or {cases: ...}"),
]
