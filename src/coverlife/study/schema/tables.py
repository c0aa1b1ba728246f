"""The keys that say how a table is to be read."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from coverlife.study.schema.base import OneOrMore, Section, Text, one_of

# One name stays a text, as the grid has it when it sweeps the key.
Names = Annotated[
    Annotated[Text, Tag("<text>")] | Annotated[list[Text], Field(min_length=1), Tag("<list>")],
    one_of("a name or a list of them"),
]
Where = Annotated[
    Annotated[OneOrMore, Tag("<list>")] | Annotated[dict[str, OneOrMore], Tag("<mapping>")],
    Discriminator(lambda value: "<mapping>" if isinstance(value, dict) else "<list>"),
]


def _optional(description: str) -> Any:
    return Field(default=None, description=description)


_DATE = "The column that says when each row was read, or none."


class TableKeys(Section):
    """Beside any table."""

    sheet: Names | None = _optional("Needed if several sheets of a workbook would do.")
    rows: Names | None = _optional("The rows to read, by number, as in 2-21.")
    where: Where | None = _optional("The rows to read, as in {face: north} or height < 2.")
    missing: Names | None = _optional("What stands for no value, such as n/a or -999.")
    decimal: str | None = _optional("comma or point, where a number such as 1,234 leaves a doubt.")
    encoding: str | None = _optional("Of a text file that is not Unicode, such as cp1251.")


class PortfolioKeys(TableKeys):
    """Beside `cases: FILE`."""

    label: Names | None = _optional("The columns that label the rows; by default the first.")
    columns: dict[str, Text] | None = _optional(
        "What columns set, as in {Deckung: cover.mean (mm)}; `skip` leaves one aside."
    )


class ReadingKeys(TableKeys):
    """Beside `data: FILE`, and beside an observation's `readings: FILE`."""

    column: Names | None = _optional(
        "Headers, or letters as in B:D. By default, the quantity's name."
    )
    unit: str | None = _optional("Needed if the header has none.")
    counts: Text | None = _optional("The column that says how often each value was read, or none.")
    date: Text | None = _optional(_DATE)
    age: Text | None = _optional("The age at which they were read, or its column.")


class MapKeys(TableKeys):
    """Beside an observation's `potentials: FILE`."""

    column: Names | None = _optional("That of the potentials, or those of a matrix, as in B:J.")
    unit: str | None = _optional("mV or V. By default, as the numbers' size says.")
    date: Text | None = _optional(_DATE)


class ProfileKeys(TableKeys):
    """Beside an observation's `profiles: FILE`: the options of `coverlife fit`."""

    age: Text | None = _optional("The time of exposure, or its column.")
    date: Text | None = _optional(_DATE)
    initial: Text | None = _optional("The initial chloride, or its column.")
    depth: Names | None = _optional("The column of depths, or the two of each slice's ends.")
    depth_unit: str | None = _optional("Needed if the header has none.")
    chloride: Names | None = _optional("The column of chloride, or one for each core.")
    unit: str | None = _optional("Of the chloride. Needed if the header has none.")
    by: Names | None = _optional("The columns that tell the profiles apart.")
    group: Names | None = _optional("The columns that tell structures or mixes apart.")
    pool: bool | None = _optional("Take the profiles as one concrete, whatever differs.")
    repeats: bool | None = _optional("A depth that comes again is a repeated test of one profile.")
    from_depth: Text | None = _optional("Leave out points above this depth, or above the `peak`.")
    skip_outer: Text | None = _optional(
        "How many outer points go. By default, a slice at the surface."
    )
