"""The shape of what an inspection found."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from coverlife.study.schema.base import Section, Text
from coverlife.study.schema.tables import ProfileKeys, ReadingKeys


def _model_name(value: Any) -> Any:
    return value["model"] if isinstance(value, dict) and value.keys() == {"model"} else value


class Error(Section):
    """A reading is normal about the model's value C, with the sd √((cv·C)² + sd²)."""

    cv: Text | None = None
    sd: Text | None = None


class Observed(Section):
    age: Text | None = Field(default=None, description="Or its column. By default, present_age.")
    case: Text | None = Field(default=None, description="The one case that it applies to.")
    geometry: (
        Annotated[str, BeforeValidator(_model_name, json_schema_input_type=str | dict[str, str])]
        | None
    ) = Field(default=None, examples=["face", "corner", "column"])


class Profiles(Observed, ProfileKeys):
    """Chloride against depth, with each core one spot."""

    profiles: str
    error: Error = Error()


class Readings(Observed, ReadingKeys):
    """One reading of a quantity at each spot."""

    readings: str
    quantity: str
    error: Error | None = None


class Count(Observed):
    """How many of the spots that were looked at had reached a limit state."""

    limit_state: str
    found: Text
    spots: Text
    detection: Text = "1"
    false_alarm: Text = "0"


def _kind(value: Any) -> str | None:
    keys = value if isinstance(value, dict) else ()
    return next(
        (f"<{key}>" for key in ("profiles", "readings", "limit_state") if key in keys), None
    )


Observation = Annotated[
    Annotated[Profiles, Tag("<profiles>")]
    | Annotated[Readings, Tag("<readings>")]
    | Annotated[Count, Tag("<limit_state>")],
    Discriminator(
        _kind,
        custom_error_type="shape",
        custom_error_message="say what was observed, with one of the keys profiles, readings and "
        "limit_state.",
    ),
]
