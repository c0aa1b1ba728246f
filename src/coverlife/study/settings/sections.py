"""The shape of a study file. Numbers are still text here: their units depend on the quantity."""

from typing import Annotated, Any, TypeVar

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    create_model,
    model_validator,
)
from pydantic_core import PydanticCustomError

from coverlife.reading.document import Document
from coverlife.study.schema.base import Joined, OneOrMore, Section, Text, listed, may_be_empty
from coverlife.study.schema.inputs import Axis, WholeInput
from coverlife.study.settings.keys import SECTIONS, SETTING_KEYS, find_setting
from coverlife.study.task import Task

FORMAT = 1

S = TypeVar("S", bound=Section)


class Age(Section):
    until: Text = Field(
        default="100 yr", description="By default, it grows to what the study needs."
    )
    step: Text = "1 yr"


class Level(Section):
    pf: Text | None = None
    beta: Text | None = None
    per: str | None = Field(default=None, examples=["year"], description="For collapse.")


class Target(Level):
    """The general target, and under a limit state's name its own."""

    model_config = ConfigDict(extra="allow")  # plugins add limit states


class EqualLoss(Section):
    loss_ratio: Text = Field(description="The loss from too much cover over that from too little.")


class LifeCycleCost(Section):
    """Empty, it uses `costs`. Or it has all three of its own, for one repair."""

    cost_per_mm: Text | None = None
    repair_cost: Text | None = None
    discount_rate: Text | None = Field(default=None, description="For each year, as in 3 %.")


class Criteria(Section):
    target: Section | None = may_be_empty("The least cover that meets the target.")
    equal_loss: EqualLoss | None = None
    life_cycle_cost: LifeCycleCost | None = may_be_empty("The cover of least expected cost.")


class OptimumCover(Section):
    design_life: OneOrMore | None = Field(default=None, description="By default, `age.until`.")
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


class Figure(Section):
    like: str | None = Field(default=None, description="Makes this a further figure of that kind.")
    x: str | None = None
    lines: str | None = None
    panels: str | None = None
    at: dict[str, Text] = Field(default={}, description="Where other dimensions are held.")


class Project(Section):
    """Heads the report, and names those who sign it."""

    client: Text | None = None
    structure: Text | None = None
    reference: Text | None = None
    revision: Text | None = None
    author: Text | None = None
    checked_by: Text | None = None
    date: Text | None = Field(default=None, description="By default, the day of the run.")
    template: Text | None = Field(
        default=None, description="A Word file whose styles, header, footer and page size to take."
    )
    introduction: Text | None = Field(default=None, description="Your own opening paragraphs.")
    remarks: Text | None = Field(default=None, description="Your own closing paragraphs.")


class _WithParts(Section):
    @model_validator(mode="before")
    @classmethod
    def _gather_parts(cls, content: Any) -> Any:
        """`initial.steel: 5` beside `initial: 9` is `initial: {"": 9, steel: 5}`."""
        found = dict(content) if isinstance(content, dict) else {}
        for key in [key for key in found if "." in key]:
            if find_setting(f"{cls.__name__.lower()}.{key}"):
                whole, _, part = key.partition(".")
                own = found.get(whole, {})
                if isinstance(own, dict) and part in own:
                    twice = {"problem": f"is under `{whole}` too. Keep one.", "key": key}
                    raise PydanticCustomError("key", "{problem}", twice)
                found[whole] = (own if isinstance(own, dict) else {"": own}) | {
                    part: found.pop(key)
                }
        return found or content


def _keys_of_cells() -> Any:
    """The part of a study file that SETTING_KEYS declares."""
    fields: dict[str, dict[str, Any]] = {section: {} for section in SECTIONS}
    for key in SETTING_KEYS.values():
        about = Field(key.default, description=key.hint, examples=list(key.choices) or None)
        kind: Any = Text | dict[str, Text] if key.has_parts else Text
        kind = Joined if key.may_be_several else kind
        fields[key.section][key.field] = (kind | None, about)
    found = {}
    for name, own in fields.items():
        if name in SETTING_KEYS:
            found[name] = own[name]
        else:
            section: Any = create_model(name.title(), __base__=_WithParts, **own)
            has_defaults = any(about.default for _, about in own.values())
            found[name] = (section, section()) if has_defaults else (section | None, None)
    return create_model("KeysOfCells", __base__=Section, **found)


class StudyFile(_keys_of_cells()):  # type: ignore[misc]
    """A coverlife study."""

    format: Text = str(FORMAT)
    title: Text | None = None
    description: str = Field(default="", description="A few sentences for the report.")
    project: Project = Project()
    task: Text | None = Field(
        default=None, examples=list(map(str, Task)), description="What the study asks."
    )
    recommend: bool = Field(default=True, description="False means `task: research`.")
    plugins: Annotated[list[str], BeforeValidator(listed)] = Field(
        default=[], description="Python files with your own models. They run with your rights."
    )
    inputs: dict[str, WholeInput]
    observations: list[Any] = Field(default=[], description="What inspections found.")
    assumed: dict[str, Text] = Field(
        default={}, description="Inputs that the report marks as assumptions, each with its reason."
    )
    correlations: list[Correlation] = Field(default=[])
    grid: dict[str, Axis] | None = may_be_empty("A dimension for each key.")
    roles: dict[str, str] = Field(
        default={}, description="For a dimension: structure, zone, option or what_if."
    )
    limit_states: OneOrMore = Field(default=["initiation"])
    age: Age = Age()
    target: Target = Target()
    optimum_cover: OptimumCover | None = may_be_empty("Needs `cover` on the grid.")
    sensitivity: Sensitivity | None = may_be_empty("Which inputs matter.")
    figures: dict[str, Figure] | None = may_be_empty("Layouts, by the figure's name.")
    pdf_figures: bool = Field(default=False, description="Also write each as a PDF with no title.")
    fan_out: Annotated[list[str], BeforeValidator(listed)] | None = Field(
        None, description="The dimensions that become separate jobs."
    )


_CURES = {
    "string_type": "write one value here, not a list or a mapping.",
    "bool_parsing": "write true or false here.",
    "list_type": "write a list here, as in [a, b].",
    "dict_type": "write `key: value` pairs here, with a space after each colon.",
    "model_type": "write `key: value` pairs here, with a space after each colon.",
}


def validate(document: Document) -> StudyFile:
    return validate_part(StudyFile, document.content, document)


def validate_part(section: type[S], content: Any, document: Document, *above: str | int) -> S:
    try:
        return section.model_validate(content)
    except ValidationError as failure:
        problem = failure.errors()[0]
    context, keys = problem.get("ctx", {}), (*above, *problem["loc"])
    message = _CURES.get(problem["type"], problem["msg"])
    if problem["type"] == "key":
        named = [key for key in keys if not str(key).startswith("<")]
        if "cases" in named and named[-1] in ("costs", "preset", "sampling"):
            message = f"in a case, write each as one key, as in `{named[-1]}.{context['key']}`."
        keys = (*keys, context["key"])
    elif problem["type"] == "missing":
        message = f"the key '{keys[-1]}' is missing. Add it."
    elif problem["type"] == "too_short":
        message = f"has too few values. Give at least {context['min_length']}."
    elif keys[:1] == ("target",) and problem["type"] == "model_type":
        message = "say what the number is, as in {pf: 0.1} or {beta: 1.3}."
    elif keys[:2] == ("costs", "initial"):
        keys, message = keys[:2], "write a price, or its named parts as in {steel: 40, mix: 15}."
    elif problem["input"] is None:
        message = "has no value. Give one, or remove the key."
    raise document.place(*keys).error(message)
