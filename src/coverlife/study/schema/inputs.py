"""The shape of an input, and of a dimension of the grid."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from coverlife.study.schema.base import OneOrMore, Section, Text, one_of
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
    uncertainty: Amount | None = Field(
        default=None, description="How little is known of this structure's own level, as a CV."
    )
    monthly: list[Text] | None = Field(default=None, description="Twelve values, January first.")
    data: str | None = Field(default=None, description="A table of readings to fit `dist` to.")


WholeInput = Annotated[
    Annotated[Text, Tag("<text>")]
    | Annotated[LookupTable, Tag("<table>")]
    | Annotated[Fields, Tag("<mapping>")],
    one_of("one value or a mapping such as {dist, mean, cv} (a list belongs under `grid`)"),
]


Cases = Annotated[
    Annotated[str, Tag("<text>")]
    | Annotated[dict[str, dict[str, WholeInput] | None], Tag("<mapping>")],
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
