"""A new structure: the cover and the design to specify, and what governs them."""

from collections.abc import Iterator, Sequence
from math import inf, isnan

from coverlife.answers.answer import Answer
from coverlife.answers.covers import Governor, Need, Obstacle
from coverlife.answers.designs import Design
from coverlife.answers.limits import Verdict
from coverlife.answers.outcome import Outcome
from coverlife.report import terms, words
from coverlife.report.content import Block, Table
from coverlife.report.sections import telling
from coverlife.report.sections.telling import Telling, paragraph, table_of
from coverlife.study.code_cover import exposure_of, resistance_of
from coverlife.study.grid.dimension import Dimension
from coverlife.study.study import Study

_MOST_ROWS, _MOST_NAMED = 30, 4
_MIX = ("water_cement", "fly_ash", "slag", "silica_fume", "cement_content")
_CRITERIA = {
    "life_cycle_cost": "least life-cycle cost",
    "equal_loss": "the balance of losses from too little cover and from too much",
}


def design_telling(answer: Answer) -> Telling:
    study, lead = answer.study, answer.lead
    design, conditions = lead.cover, telling.what_if_table(answer, _followed_rows)
    is_open = len(answer.open_outcomes) > 1
    findings: list[Block] = [
        *paragraph(*_requirements(study, design), telling.governing_attack(answer)),
        *paragraph(*_concrete(study, design)),
        *_designs_table(lead),
        *paragraph(*_costs(lead)),
        *(conditions if is_open else ()),
        *telling.picture(answer, "cover_choice"),
    ]
    reliability: list[Block] = [
        *paragraph(*(_need(study, need) for need in design.needs if design.needs[1:])),
        *paragraph(*_tolerance(study, design), *_shorter_lives(lead)),
        *paragraph(*telling.what_matters(answer)),
        *(() if is_open else conditions),
    ]
    return Telling(" ".join(filter(None, _lead(answer))), findings, {}, reliability)


def _lead(answer: Answer) -> Iterator[str]:
    """One instruction is given only if it holds for every zone and every open condition."""
    study, design = answer.study, answer.lead.cover
    outcomes = dict.fromkeys([answer.lead, *answer.open_outcomes])
    followed = [own for outcome in outcomes for own in _followed(outcome)]
    places = [d for d in (study.grid.parts, *study.grid.open_what_ifs) if d and len(d) > 1]
    where = terms.named(study, design.cell, places)
    by_demand = sorted(followed, key=lambda own: own.demand)
    thickest = list({terms.design(study, own): own for own in by_demand}.values())
    if design.obstacle:
        yield _no_cover(study, design)
        yield f"That is so for {where}, and the tables give the rest." if where else ""
    elif len(thickest) == 1:
        yield _specify(study, design)
        if by_demand[0].demand < design.demand:
            yield f"This is governed by {where}; the tables show where less is enough."
    elif study.costs.are_given:
        yield from _by_place(study, followed, places)
    else:
        yield from _by_design(study, [own for own in thickest if not own.obstacle])
        yield "Each is enough everywhere; the tables show where less will do." if places else ""
    held = (d for d in telling.varied_what_ifs(study) if d not in places)
    if named := terms.named(study, design.cell, held):
        yield f"This is for {named}."
    yield from _shortfalls(study, design)


def _specify(study: Study, design: Design) -> str:
    name = terms.design(study, design, in_a_sentence=True)
    if isnan(design.nominal):
        return f"Specify {name}."
    cover = (
        f"a nominal cover of {words.number(design.nominal, 4)} mm (minimum cover "
        f"{words.number(design.minimum, 4)} mm, allowance for deviation {design.deviation:g} mm)"
    )
    return f"Specify {cover}, with {name}." if name else f"Specify {cover}."


def _with_design(study: Study, design: Design) -> str:
    name = terms.design(study, design, in_a_sentence=True)
    return " with ".join(filter(None, [terms.cover(study, design), name]))


def _by_place(study: Study, designs: list[Design], places: list[Dimension]) -> Iterator[str]:
    """Where the cheapest design differs between the zones or the conditions."""
    names = words.listed([dimension.long_name for dimension in places])
    yield f"The design and its nominal cover depend on the {names}, as the tables show."
    for design in designs if len(designs) <= _MOST_NAMED else ():
        yield (
            f"For {terms.named(study, design.cell, places)}, specify {_with_design(study, design)}."
        )


def _by_design(study: Study, designs: list[Design]) -> Iterator[str]:
    """Where no price chooses between the designs."""
    covers = [_with_design(study, own) for own in sorted(designs, key=lambda own: own.demand)]
    if not covers:
        yield "No one design can be specified everywhere."
    elif len(covers) <= _MOST_NAMED:
        yield f"The nominal cover to specify is {words.listed(covers)}."
    else:
        yield f"The nominal cover to specify runs from {covers[0]} to {covers[-1]}."


def _no_cover(study: Study, design: Design) -> str:
    life, need = f"{design.design_life:g} years", design.governing_need
    match design.obstacle:
        case Obstacle.NOT_ALLOWED:
            return f"Choose a better concrete: {design.code.refusal}, at any cover."
        case Obstacle.ABOVE_GRID if need and need.criterion != "target":
            return (
                f"No cover can be specified: that of {_CRITERIA[need.criterion]} is "
                f"{terms.cover(study, design)}, and thicker covers were not examined."
            )
        case Obstacle.ABOVE_GRID:
            return (
                f"No cover up to {study.grid.cover_range[1]:g} mm lasts {life}. Choose a better "
                "concrete or additional protection; thicker covers were not examined."
            )
        case Obstacle.UNRESOLVED:
            return "No design can be specified: so small a probability could not be calculated."
        case Obstacle.TOO_THICK:
            return (
                "No cover meets all the demands, since one that is thick enough weakens the slab "
                "too much. Change the design."
            )
    return f"None of the designs both lasts {life} and meets the code. Improve them."


def _shortfalls(study: Study, design: Design) -> Iterator[str]:
    """A cover that is chosen by costs or losses need not keep to the targets."""
    need = design.governing_need
    if need and need.status == "below_grid" and design.governed_by == Governor.CALCULATION:
        yield "That is the thinnest cover that was examined, and less may be enough."
    for outlook in () if design.obstacle else design.outlooks:
        limit = terms.limit(study, outlook.limit_state)
        if outlook.verdict == Verdict.UNKNOWN:
            yield f"It could not be checked whether this keeps to the {limit}."
        elif outlook.verdict != Verdict.MEETS:
            yield (
                f"Do not count on {design.design_life:g} years: the {limit} may be reached after "
                f"{terms.years(outlook.life)}."
            )


def _requirements(study: Study, design: Design) -> Iterator[str]:
    classes, code = exposure_of(study, design.cell)[0], design.code
    where = (
        f"exposure class{'es' if classes[1:] else ''} {words.listed(classes)}" if classes else ""
    )
    yield f"The design life is {design.design_life:g} years{where and f' in {where}'}."
    yield from telling.end_of_life(study, design.outlook.limit_state)
    samples = study.sampling.at(design.cell).samples
    for outlook in () if design.obstacle or isnan(design.nominal) else design.outlooks:
        pf, event = (
            terms.share(outlook.pf, samples),
            terms.of_state(study, outlook.limit_state).event,
        )
        at_most = (
            "at most "
            if design.nominal > max(outlook.pf_by_cover, default=inf) and outlook.pf > 0
            else ""
        )
        yield f"With {design.nominal:g} mm, the probability of {event} is {at_most}{pf}."
    need = design.governing_need
    if need and design.governed_by == Governor.CODE:
        yield _need(study, need)
    elif need and need.criterion != "target" and not design.obstacle:
        yield f"The cover is chosen for {_CRITERIA[need.criterion]}."
    if code.cover:
        verdict = {
            Governor.CODE: "The code governs: ",
            Governor.CALCULATION: "The calculation governs: ",
        }
        reason = "the bond of the bars" if code.is_for_bond else f"class {code.classes}"
        start = "" if design.obstacle else verdict.get(design.governed_by, "")
        yield f"{start}{code.edition} requires {code.cover:g} mm for {reason}."
        yield ("That is for 100 years, where its table stops." if design.design_life > 100 else "")
        yield (f"It includes {code.wear:g} mm for abrasion." if code.wear else "")
    if code.taken_as:
        yield f"No exposure class was given, so {code.exposure_class} is assumed."
    if design.largest < inf:
        yield f"More than {design.largest:g} mm would weaken the slab too much."


def _need(study: Study, need: Need) -> str:
    event, cover = terms.of_state(study, need.limit_state).event, words.needed_cover(study, need)
    if need.criterion == "target":
        aim = f"the limit on {event}"
    else:
        aim = _CRITERIA[need.criterion] + (
            f", as regards {event}," if len(study.limit_states) > 1 else ""
        )
    if need.status == "unresolved":
        return f"The cover for {aim} could not be calculated."
    return f"The cover for {aim} is {cover}."


def _concrete(study: Study, design: Design) -> Iterator[str]:
    cell, quantities = study.cell(design.cell), study.catalogue.quantities
    mix = [
        f"{quantities[name].label} {words.input_value(study, name, given, given.mean)}"
        for name in _MIX
        if (given := cell.get(name)) and given.mean
    ]
    classes = [f"resistance class {name}" for name in resistance_of(study, design.cell).values()]
    if (mix or classes) and not design.obstacle:
        yield f"The cover holds for this concrete: {words.listed([*mix, *classes])}."


def _followed(outcome: Outcome) -> list[Design]:
    """With prices, the cheapest design of each structure or zone. Without, all the designs."""
    is_priced = outcome.results.study.costs.are_given
    return [
        design for rivals in outcome.designs for design in (rivals[:1] if is_priced else rivals)
    ]


def _followed_rows(outcome: Outcome) -> list[dict[str, str]]:
    return [_row(outcome.results.study, design) for design in _followed(outcome)[:_MOST_ROWS]]


def _row(study: Study, design: Design) -> dict[str, str]:
    parts = study.grid.parts
    row = {terms.capital(parts.long_name): design.part or ""} if parts else {}
    row["Design"] = terms.design(study, design)
    row["Nominal cover"] = terms.cover(study, design)
    row["Governed by"] = (
        "" if design.obstacle or design.governed_by == Governor.STUDY else design.governed_by
    )
    sums = {
        "Construction": design.construction,
        "Expected repairs": design.repairs,
        "Total": design.expected_cost,
    }
    for heading, amount in sums.items() if not isnan(design.expected_cost) else ():
        is_bound = design.cost_is_bound and heading != "Construction"
        row[terms.in_money(heading, study)] = ("at most " if is_bound else "") + terms.rounded(
            amount
        )
    return row


def _designs_table(outcome: Outcome) -> list[Table]:
    """Every design; or, where that is too many, those that are to be followed."""
    study = outcome.results.study
    designs: Sequence[Design] = [design for rivals in outcome.designs for design in rivals]
    if len(designs) == 1:
        return []
    if study.grid.parts and len(designs) > _MOST_ROWS:
        designs = sorted(_followed(outcome), key=lambda design: -design.demand)
    shown, caption = designs[:_MOST_ROWS], "The designs, each at the cover that it needs"
    if named := terms.named(study, outcome.at, telling.varied_what_ifs(study)):
        caption += f" for {named}"
    if study.costs.are_given:
        caption += f", with their costs {terms.period(study, (own.cell for own in shown))}"
    if len(shown) < len(designs):
        caption += f" (the first {len(shown)} of {len(designs):,})"
    is_chosen = study.costs.are_given and not outcome.cover.obstacle
    chosen = next((i for i, own in enumerate(shown) if own is outcome.cover and is_chosen), None)
    return table_of(caption, [_row(study, design) for design in shown], chosen)


def _costs(outcome: Outcome) -> Iterator[str]:
    study, design = outcome.results.study, outcome.cover
    if design.obstacle or isnan(design.expected_cost):
        return
    cost = ("at most " if design.cost_is_bound else "") + terms.estimate(
        study, design.expected_cost
    )
    yield f"The expected cost of this design is {cost} {terms.period(study, [design.cell])}."
    yield telling.expected_cost_defined(study)
    rivals = (own for own in outcome.rivals if own.name != design.name and not own.obstacle)
    if rival := next(rivals, None):
        name, more = terms.design(study, rival, True), rival.expected_cost - design.expected_cost
        if design.close_call:
            yield (
                f"The cost of {_with_design(study, rival)} is less than 5 % higher, so either is "
                "a sound choice. Firm "
                "prices would settle it."
            )
        else:
            yield f"The next best choice is {name}, which costs {terms.estimate(study, more)} more."


def _tolerance(study: Study, design: Design) -> Iterator[str]:
    if design.obstacle:
        return
    if ends := design.outlook.life_range:
        low, high = map(terms.years, ends)
        yield (
            f"With a cover of {design.cover_tried:g} mm, the service life lies between {low} and "
            f"{high}, with a probability of 90 %."
        )
    if design.thinner and design.thinner[1].has_answer:
        cover, life = design.thinner
        yield (
            f"If the cover as built averages only {cover:g} mm, the service life is "
            f"{terms.years(life)}."
        )
    if design.thicker:
        cover, saving = design.thicker
        yield (
            f"A cover of {cover:g} mm would save {terms.estimate(study, saving)}, by fewer repairs."
        )


def _shorter_lives(outcome: Outcome) -> Iterator[str]:
    study = outcome.results.study
    covers = [f"{terms.cover(study, d)} for {d.design_life:g} years" for d in outcome.shorter_lives]
    if covers:
        yield f"For a shorter design life, the nominal cover is {words.listed(covers)}."
