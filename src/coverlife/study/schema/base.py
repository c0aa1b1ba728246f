"""What all sections of a study file share."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from coverlife.notices import unknown


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def joined(value: Any) -> Any:
    is_names = isinstance(value, list) and value and all(isinstance(x, str) for x in value)
    return ", ".join(value) if is_names else value


def _shape(value: Any) -> str:
    """Which member of a union a value is meant as. The tags never match a key of the file."""
    if isinstance(value, Section):
        value = value.model_dump(exclude_none=True)
    if isinstance(value, dict):
        return "<table>" if {"over", "at", "values"} & value.keys() else "<mapping>"
    return "<list>" if isinstance(value, list) else "<text>"


def one_of(expected: str) -> Discriminator:
    return Discriminator(
        _shape, custom_error_type="shape", custom_error_message=f"write {expected} here."
    )


Text = Annotated[str, WithJsonSchema({"type": ["string", "number", "boolean"]})]
OneOrMore = Annotated[
    list[Text],
    Field(min_length=1),
    BeforeValidator(listed, json_schema_input_type=Text | list[Text]),
]


Joined = Annotated[Text, BeforeValidator(joined, json_schema_input_type=Text | list[Text])]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            return {} if content is None else content
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key, value in content.items():
            if key not in known and (cls.model_config["extra"] == "forbid" or ":" in key):
                problem = unknown("key", key, known)
                if ":" in key:
                    problem = f"'{key}' needs a space after its colon."
                raise PydanticCustomError("key", "{problem}", {"problem": problem, "key": key})
            if value is None and cls.model_fields.get(key, Field()).json_schema_extra is None:
                problem = "has no value. Give one, or remove the key."
                raise PydanticCustomError("key", "{problem}", {"problem": problem, "key": key})
        return content


def may_be_empty(description: str) -> Any:
    """A section that means something, or nothing harmful, when only its key is written."""
    return Field(default=None, description=description, json_schema_extra={})
