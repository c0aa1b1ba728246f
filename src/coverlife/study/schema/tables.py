"""The keys that say how a table is to be read."""

from pydantic import Field

from coverlife.study.schema.base import Section, Text


class PortfolioKeys(Section):
    """Beside `cases: FILE`."""

    sheet: Text | None = Field(default=None, description="Needed if a workbook has several.")


class ReadingKeys(Section):
    """Beside `data: FILE`, and beside an observation's `readings: FILE`."""

    column: Text | None = Field(default=None, description="By default, the quantity's name.")
    unit: str | None = Field(default=None, description="Needed if the header has none.")
    sheet: Text | None = Field(default=None, description="Needed if a workbook has several.")
