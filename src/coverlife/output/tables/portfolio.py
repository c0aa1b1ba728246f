"""A portfolio's structures, from the most at risk to the least."""

from math import isnan

from coverlife.analysis.ranking import ranked, ranking_age
from coverlife.engine.results.curves import reliability_index
from coverlife.output import words
from coverlife.output.results import Results
from coverlife.output.spreadsheets import spreadsheet_text
from coverlife.output.tables.declare import Content, table
from coverlife.study.axes import grid_axes


@table("risk_ranking", when=lambda study: study.portfolio)
def risk_ranking_table(results: Results) -> Content:
    """Other dimensions are held as in the figures, and named in columns of their own."""
    study, age = results.study, words.number(ranking_age(results.study))
    assert study.portfolio
    held = [axis for axis in grid_axes(study) if axis.name != study.portfolio.name]
    at = [spreadsheet_text(words.axis_value(axis, axis.reference)) for axis in held]
    header = [
        *("limit_state", "rank", study.portfolio.name, f"pf at {age} yr", "pf_se", "beta"),
        *("service_life (yr)", *(axis.name for axis in held)),
    ]
    dated, lines = "present_age" in study.options, []
    header += ["present_age (yr)", "remaining_life (yr)", "pf_present"] * dated
    for state in study.limit_states:
        line = results.cube.sel(limit_state=state).isel({a.name: a.reference for a in held})
        found = ranked(study, line)
        names = [study.portfolio.name, "pf", "pf_se", "samples", "service_life", "target_resolved"]
        names += ["input_present_age", "pf_present"] * dated
        rows = zip(*(found[name].values.tolist() for name in names), strict=True)
        for rank, (label, pf, error, samples, life, resolved, *now) in enumerate(rows, 1):
            lines.append(
                [
                    *(state, str(rank), spreadsheet_text(label), words.probability(pf, samples)),
                    words.number(error, 3) * (0 < pf < 1),
                    words.reliability(float(reliability_index(pf)), samples),
                    *(words.life(life, resolved, study.ages.until), *at),
                    *(_today(now, life, resolved, study.ages.until) if dated else ()),
                ]
            )
    return Content(header, lines)


def _today(now: list[float], life: float, resolved: bool, last: float) -> list[str]:
    age, pf = now
    left = words.years_left(life, age, last).replace("−", "-") if resolved else "unresolved"
    return [words.number(age), left * (not isnan(age)), words.number(pf, 4)]
