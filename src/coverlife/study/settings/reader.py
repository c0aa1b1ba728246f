"""The sections of a study that say what to compute: ages, sampling, targets and analyses."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

from scipy.special import ndtr, ndtri

from coverlife.notices import unknown
from coverlife.physics.declare import LimitState
from coverlife.reading.document import Document
from coverlife.reading.units import read_number, tidy
from coverlife.study import limits
from coverlife.study.inputs.fields import FieldReader, Settings, choose
from coverlife.study.schema.base import Section
from coverlife.study.settings import sections
from coverlife.study.settings.keys import SETTING_KEYS, find_setting
from coverlife.study.settings.questions import DEFAULT_TARGET_PF, Ages, Optimum, Sensitivity
from coverlife.study.settings.values import AGE, MONEY, RATE, SHARE, Kind

CORRELATION_MEASURES = ("pearson", "spearman")
_LAX_TARGET = 0.4  # our own bound, which only decides what must be confirmed
_LENGTH = Kind("mm", lambda text: read_number(text, "mm"))
# Each parameter of a criterion, with its kind and the key that confirms it under `assumed`.
_CRITERIA_KEYS = {
    "loss_ratio": (Kind("1", lambda text: read_number(text, "1")), ""),
    "cost_per_mm": (MONEY, "costs.per_mm"),
    "repair_cost": (MONEY, "costs.repair"),
    "discount_rate": (RATE, "costs.discount_rate"),
}


@dataclass
class SettingsReader:
    document: Document
    file: sections.StudyFile
    fields: FieldReader

    def value(self, kind: Kind, text: str, key: str, *keys: str | int) -> float:
        """The number at these keys of the file. A slip is refused, unless `assumed` has `key`."""
        place = self.document.place(*keys)
        with place.blamed():
            value = kind.read(text).value
        if problem := kind.slip(text):
            self.fields.refuse_slip(key, place, problem)
        return value

    def positive(self, kind: Kind, text: str, key: str, *keys: str | int) -> float:
        if (value := self.value(kind, text, key, *keys)) <= 0:
            raise self.document.place(*keys).error(f"is {text}. Give a value above 0.")
        return value

    def years(self, text: str, section: str, field: str, *position: int) -> float:
        return self.positive(AGE, text, f"{section}.{field}", section, field, *position)

    def names(
        self, kind: str, words: list[str], choices: tuple[str, ...], *keys: str | int
    ) -> tuple[str, ...]:
        names: list[str] = []
        for i, word in enumerate(words):
            with self.document.place(*keys, i).blamed(
                lacks=["grid"] if kind == "dimension" else []
            ):
                name = choose(kind, word, choices)
                if name in names:
                    raise ValueError(f"'{word}' is listed twice. Keep one.")
                names.append(name)
        return tuple(names)

    def limit_states(self) -> dict[str, LimitState]:
        known = self.fields.catalogue.limit_states
        names = self.names("limit state", self.file.limit_states, tuple(known), "limit_states")
        return {name: known[name] for name in names}

    def cell_options(self) -> dict[str, Settings]:
        """What the file gives of the keys that may also be on the grid."""
        found: dict[str, Any] = {}
        for option in SETTING_KEYS.values():
            text = getattr(self.file, option.section)
            if isinstance(text, Section):
                found.setdefault(option.section, {})
                text = getattr(text, option.field)
            for part, own in text.items() if isinstance(text, dict) else [("", text)]:
                if own is not None:
                    named = find_setting(f"{option.key}.{part}") if part else option
                    place = self.document.place(*option.key.split("."))
                    if not named:
                        raise place.error(f"'{part}' cannot name a part. Use letters and digits.")
                    found.setdefault(option.section, {})[named.field] = named.setting(own, place)
        return found

    def ages(self, needed: float = 0.0) -> Ages:
        """Unless the study says where they end, they reach the age that is `needed`."""
        given, place = self.file.age, self.document.place("age")
        nominal = until = self.years(given.until, "age", "until")
        step = self.years(given.step, "age", "step")
        if needed > until and "until" not in given.model_fields_set:
            until = tidy(step * ceil(needed / step - 1e-9))
        steps = until / step
        if steps + 1 > limits.AGES:
            raise place.error(
                f"has more than the limit of {limits.AGES:,} ages. Lengthen the step."
            )
        if abs(steps - round(steps)) > 1e-6 or round(steps) == 0:
            raise place.error(
                f"steps of {given.step} do not land on {given.until}. Change one of them."
            )
        return Ages(until, step, nominal)

    def targets(self, states: Mapping[str, LimitState]) -> tuple[dict[str, float], frozenset[str]]:
        """The target probability of each limit state, and those for which it is a yearly one."""
        yearly = set()
        if self.file.target.per:
            raise self.document.place("target", "per").error(
                "a yearly target is for collapse. Write "
                "`target: {collapse: {beta: 4.7, per: year}}`."
            )
        shared, known = self._level(self.file.target, "target"), self.fields.catalogue.limit_states
        targets: dict[str, float] = {
            name: s.target_pf or shared or DEFAULT_TARGET_PF for name, s in states.items()
        }
        if shared and all(state.target_pf for state in states.values()):
            name, own = next(iter(targets.items()))
            raise self.document.place("target").error(
                "this serves initiation and cracking only, and any limit state with no target of "
                f"its own. Write `target: {{{name}: {{beta: {-ndtri(own):.2g}}}}}`."
            )
        for state, content in (self.file.target.model_extra or {}).items():
            if state not in known:
                choices = (*sections.Level.model_fields, *known)
                raise self.document.place("target", state).error(unknown("key", state, choices))
            level = sections.validate_part(sections.Level, content, self.document, "target", state)
            pf = self._level(level, "target", state)
            if pf is None or state not in targets:
                cure = "Give pf or beta." if pf is None else f"Add {state} to limit_states."
                raise self.document.place("target", state).error(
                    f"has no effect. {cure}", lacks=["limit_states"]
                )
            targets[state] = pf
            with self.document.place("target", state, "per").blamed():
                if level.per and states[state].counted:
                    raise ValueError(f"{state} has no yearly chance. Remove `per`.")
                if level.per and choose("period", level.per, ("year", "yr")):
                    yearly.add(state)
        return targets, frozenset(yearly)

    def _level(self, level: sections.Level, *keys: str) -> float | None:
        if level.pf is not None and level.beta is not None:
            raise self.document.place(*keys).error("has both pf and beta. Keep one.")
        with self.document.place(*keys, "pf" if level.beta is None else "beta").blamed():
            if level.beta is not None:
                pf = float(ndtr(-read_number(level.beta, "1").value))
            elif level.pf is not None:
                pf = SHARE.read(level.pf).value
            else:
                return None
            if not 1e-15 <= pf < 1:
                raise ValueError(
                    f"means a probability of {pf:g}. Give one from 1e-15 to below 1, "
                    "as in `pf: 0.1`, `pf: 10 %` or `beta: 1.3`."
                )
        if pf > _LAX_TARGET:
            self.fields.refuse_slip(
                "target",
                self.document.place(*keys),
                f"this accepts a probability of {pf:.2g} that the limit state is reached. The "
                "usual target is `pf: 0.1`, or `beta: 1.3`.",
            )
        return pf

    def age_within(self, text: str, ages: Ages, section: str, field: str, *position: int) -> float:
        """An age that the study asks about. A last age that is not stated will grow to it."""
        age = self.years(text, section, field, *position)
        if age > ages.until and "until" in self.file.age.model_fields_set:
            raise self.document.place(section, field, *position).error(
                f"{text} is past the last age, {ages.until:g} yr. Add `age: {{until: {text}}}`."
            )
        return age

    def optimum(self, ages: Ages) -> Optimum | None:
        if "optimum_cover" not in self.file.model_fields_set:
            return None
        given = self.file.optimum_cover or sections.OptimumCover()
        keys = ("optimum_cover", "design_life")
        texts = given.design_life or []
        lives = tuple(self.age_within(text, ages, *keys, i) for i, text in enumerate(texts))
        if len(set(lives)) < len(lives):
            raise self.document.place(*keys).error("holds the same life twice. Keep one.")
        rounding = self.positive(_LENGTH, given.round_up_to, "", "optimum_cover", "round_up_to")
        criteria = self._criteria(given.criteria or sections.Criteria())
        return Optimum(lives or (ages.nominal,), criteria or {"target": {}}, rounding)

    def _criteria(self, given: sections.Criteria) -> dict[str, dict[str, float]]:
        found: dict[str, dict[str, float]] = {}
        keys = ("optimum_cover", "criteria")
        for name in sorted(given.model_fields_set, key=lambda n: self.document.order(*keys, n)):
            found[name] = {
                key: self._parameter(text, name, key)
                for key, text in getattr(given, name) or ()
                if text is not None
            }
        own = found.get("life_cycle_cost")
        if own and (missing := sections.LifeCycleCost.model_fields.keys() - own.keys()):
            raise self.document.place(*keys, "life_cycle_cost").error(
                f"the key '{min(missing)}' is missing. Add it, or leave this empty to use `costs`."
            )
        return found

    def _parameter(self, text: str, criterion: str, key: str) -> float:
        kind, confirmed_by = _CRITERIA_KEYS[key]
        read = self.value if kind is RATE else self.positive
        return read(kind, text, confirmed_by, "optimum_cover", "criteria", criterion, key)

    def sensitivity(self, states: Mapping[str, LimitState], ages: Ages) -> Sensitivity:
        if "sensitivity" not in self.file.model_fields_set:
            return Sensitivity()
        given, place = self.file.sensitivity or sections.Sensitivity(), self.document.place
        choices = (*CORRELATION_MEASURES, "sobol")
        asked = self.names("measure", given.measures, choices, "sensitivity", "measures")
        measures = tuple(name for name in asked if name != "sobol")
        numbers = tuple(
            name
            for name, quantity in self.fields.catalogue.quantities.items()
            if not (quantity.is_law or quantity.may_be_monthly or quantity.integrated)
        )
        words = given.of or [state.event for state in states.values() if state.counted]
        words = words or ["initiation_time"]
        outputs = self.names("output", words, numbers, "sensitivity", "of")
        between = self.names("output", given.between or [], numbers, "sensitivity", "between")
        if given.between is not None and (len(between) != 2 or not measures):
            raise place("sensitivity", "between").error(
                "takes exactly two outputs, and pearson or spearman among the measures."
            )
        at = None
        if "sobol" in asked:
            at = self.age_within(given.at, ages, "sensitivity", "at") if given.at else ages.nominal
        elif given.at:
            raise place("sensitivity", "at").error("serves only `sobol`. Add it to the measures.")
        return Sensitivity(outputs if measures else (), measures, between, at)
