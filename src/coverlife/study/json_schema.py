"""The JSON schema that gives editors completion. `make generated` stores it in config/."""

from typing import Any

from pydantic.json_schema import models_json_schema

from coverlife.physics.catalogue import built_in
from coverlife.physics.distributions import DISTRIBUTIONS
from coverlife.study.observations.written import kinds
from coverlife.study.settings.sections import Level, StudyFile


def json_schema() -> dict[str, Any]:
    schema, catalogue = StudyFile.model_json_schema(), built_in()
    keys = [(kind.keys, "validation") for kind in kinds()]
    references, observations = models_json_schema(keys)  # type: ignore[arg-type]
    schema["$defs"] |= observations["$defs"]
    schema["properties"]["observations"]["items"] = {"anyOf": list(references.values())}
    _loosen_unions(schema)
    inputs = schema["properties"]["inputs"]
    schema["$defs"]["Input"] = inputs["additionalProperties"]
    inputs["additionalProperties"] = reference = {"$ref": "#/$defs/Input"}
    inputs["properties"] = {}
    for name, quantity in catalogue.quantities.items():
        entry: dict[str, Any] = {"description": f"{quantity.label} ({quantity.unit})", **reference}
        # Examples complete as an enum does, but leave room for plugins and any letter case.
        if models := list(catalogue.models_of(name)):
            entry["properties"] = {"model": {"examples": models}}
        inputs["properties"][name] = entry
    schema["$defs"]["Fields"]["properties"]["dist"]["examples"] = list(DISTRIBUTIONS)
    schema["properties"]["limit_states"]["examples"] = [list(catalogue.limit_states)]
    level = Level.model_json_schema()
    schema["$defs"]["Target"]["properties"] |= dict.fromkeys(catalogue.limit_states, level)
    schema["$defs"]["Target"]["additionalProperties"] = level
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _loosen_unions(part: Any) -> None:
    """The members of a union overlap in JSON schema's eyes, so any of them may match."""
    if isinstance(part, dict):
        if "oneOf" in part:
            part["anyOf"] = part.pop("oneOf")
        part = list(part.values())
    if isinstance(part, list):
        for item in part:
            _loosen_unions(item)
