"""The shape of a study file. Numbers are still text here: their units depend on the quantity."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from coverlife.errors import unknown
from coverlife.study.document import Document

FORMAT = 1


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _shape(value: Any) -> str:
    """Which member of a union a value is meant as. The tags never match a key of the file."""
    if isinstance(value, Table):
        return "<table>"
    if isinstance(value, dict):
        return "<table>" if {"over", "at", "values"} & value.keys() else "<mapping>"
    return "<list>" if isinstance(value, list) else "<text>"


def _one_of(expected: str) -> Discriminator:
    return Discriminator(
        _shape, custom_error_type="shape", custom_error_message=f"write {expected} here."
    )


Text = Annotated[str, WithJsonSchema({"type": ["string", "number", "boolean"]})]
OneOrMore = Annotated[
    list[Text],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=Text | list[Text]),
]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            return {} if content is None else content
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key, value in content.items():
            if key not in known:
                problem = unknown("key", key, known)
                if ":" in key:
                    problem = f"'{key}' needs a space after its colon."
                raise PydanticCustomError("key", "{problem}", {"problem": problem, "key": key})
            if value is None and cls.model_fields.get(key, Field()).json_schema_extra is None:
                problem = "has no value. Give one, or remove the key."
                raise PydanticCustomError("key", "{problem}", {"problem": problem, "key": key})
        return content


def _may_be_empty(description: str) -> Any:
    """A section that means something, or nothing harmful, when only its key is written."""
    return Field(default=None, description=description, json_schema_extra={})


class Table(Section):
    """A number that depends on a fixed input: linear between points, refused outside them."""

    over: str
    at: list[Text] = Field(min_length=2)
    values: list[Text] = Field(min_length=2)


Amount = Annotated[
    Annotated[Text, Tag("<text>")] | Annotated[Table, Tag("<table>")],
    _one_of("a number, or a table {over, at, values},"),
]


class Fields(Section):
    """An input that is random, computed by a model, or both."""

    dist: str | None = Field(default=None, description="The probability law.")
    model: str | None = Field(
        default=None, description="The model that gives the value, or the mean."
    )
    mean: Amount | None = None
    cv: Amount | None = Field(default=None, description="The coefficient of variation, sd/mean.")
    sd: Amount | None = None
    min: Amount | None = None
    max: Amount | None = None
    monthly: list[Text] | None = Field(default=None, description="Twelve values, January first.")
    data: str | None = Field(default=None, description="A table of readings to fit `dist` to.")
    column: Text | None = Field(default=None, description="By default, the quantity's name.")
    unit: str | None = Field(default=None, description="Needed if the header has none.")
    sheet: Text | None = Field(default=None, description="Needed if a workbook has several.")


WholeInput = Annotated[
    Annotated[Text, Tag("<text>")]
    | Annotated[Table, Tag("<table>")]
    | Annotated[Fields, Tag("<mapping>")],
    _one_of("one value or a mapping such as {dist, mean, cv} (a list belongs under `grid`)"),
]


Cases = Annotated[
    Annotated[str, Tag("<text>")]
    | Annotated[dict[str, dict[str, WholeInput] | None], Tag("<mapping>")],
    Discriminator(lambda value: "<text>" if isinstance(value, str) else "<mapping>"),
]


class Sweep(Section):
    """Either evenly spaced values, ends included, or labelled cases."""

    start: Text | None = Field(default=None, alias="from")
    to: Text | None = None
    step: Text | None = None
    cases: Cases | None = None
    sheet: Text | None = None


Axis = Annotated[
    Annotated[OneOrMore, Tag("<list>")] | Annotated[Sweep, Tag("<mapping>")],
    _one_of("a list in brackets, {from, to, step} or {cases: ...}"),
]


class Age(Section):
    until: Text = "100 yr"
    step: Text = "1 yr"


class Sampling(Section):
    method: str = Field(default="sobol", examples=["sobol", "lhs", "random"])
    samples: Text = "131072"
    seed: Text = "0"


class Level(Section):
    pf: Text | None = None
    beta: Text | None = None


class Target(Level):
    initiation: Level | None = None
    cracking: Level | None = None
    collapse: Level | None = None


class EqualLoss(Section):
    loss_ratio: Text = Field(description="The loss from too much cover over that from too little.")


class LifeCycleCost(Section):
    cost_per_mm: Text
    repair_cost: Text
    discount_rate: Text = Field(description="For each year, as in 3 %.")


class Criteria(Section):
    target: Section | None = _may_be_empty("The least cover that meets the target.")
    equal_loss: EqualLoss | None = None
    life_cycle_cost: LifeCycleCost | None = None


class OptimumCover(Section):
    design_life: OneOrMore | None = Field(default=None, description="By default, the last age.")
    criteria: Criteria | None = None
    round_up_to: Text = "5 mm"


class Sensitivity(Section):
    of: OneOrMore | None = Field(
        default=None, description="By default, each limit state's event time."
    )
    measures: OneOrMore = Field(default=["pearson", "spearman"], examples=[["spearman", "sobol"]])
    between: list[str] | None = Field(default=None, description="Two outputs to correlate.")
    at: Text | None = Field(default=None, description="The age for Sobol' indices.")


class Correlation(Section):
    between: list[str]
    spearman: Text


class Preset(Section):
    """Fills in the inputs of fib Bulletin 34. The diffusivity follows `water_cement`."""

    binder: str | None = Field(default=None, examples=["cem_i", "fly_ash", "cem_iii_b"])
    zone: str | None = Field(default=None, examples=["splash", "spray", "submerged"])


class Figure(Section):
    like: str | None = Field(default=None, description="Makes this a further figure of that kind.")
    x: str | None = None
    lines: str | None = None
    panels: str | None = None
    at: dict[str, Text] = Field(default={}, description="Where other dimensions are held.")


class StudyFile(Section):
    """A coverlife study."""

    format: Text = str(FORMAT)
    title: Text | None = None
    description: str = Field(default="", description="A few sentences for the report.")
    plugins: Annotated[list[str], BeforeValidator(_listed)] = Field(
        default=[], description="Python files with your own models. They run with your rights."
    )
    preset: Preset | None = None
    inputs: dict[str, WholeInput]
    assumed: dict[str, Text] = Field(
        default={}, description="Inputs that the report marks as assumptions, each with its reason."
    )
    correlations: list[Correlation] = []
    grid: dict[str, Axis] | None = _may_be_empty("A dimension for each key.")
    limit_states: OneOrMore = ["initiation"]
    age: Age = Age()
    sampling: Sampling = Sampling()
    target: Target = Target()
    optimum_cover: OptimumCover | None = _may_be_empty("Needs `cover` on the grid.")
    sensitivity: Sensitivity | None = _may_be_empty("Which inputs matter.")
    figures: dict[str, Figure] | None = _may_be_empty("Layouts, by the figure's name.")
    fan_out: Annotated[list[str], BeforeValidator(_listed)] | None = Field(
        None, description="The dimensions that become separate jobs."
    )


_CURES = {
    "string_type": "write one value here, not a list or a mapping.",
    "list_type": "write a list here, as in [a, b].",
    "dict_type": "write `key: value` pairs here, with a space after each colon.",
    "model_type": "write `key: value` pairs here, with a space after each colon.",
}


def validate(document: Document) -> StudyFile:
    try:
        return StudyFile.model_validate(document.content)
    except ValidationError as failure:
        problem = failure.errors()[0]
    context, keys = problem.get("ctx", {}), problem["loc"]
    message = _CURES.get(problem["type"], problem["msg"])
    if problem["type"] == "key":
        keys = (*keys, context["key"])
    elif problem["type"] == "missing":
        message = f"the key '{keys[-1]}' is missing. Add it."
    elif problem["type"] == "too_short":
        message = f"has too few values. Give at least {context['min_length']}."
    elif keys[:1] == ("target",) and problem["type"] == "model_type":
        message = "say what the number is, as in {pf: 0.1} or {beta: 1.3}."
    elif problem["input"] is None:
        message = "has no value. Give one, or remove the key."
    raise document.place(*keys).error(message)
