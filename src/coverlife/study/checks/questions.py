"""Whether the grid and the sample can answer what the study asks."""

from coverlife.notices import Notice
from coverlife.study import limits
from coverlife.study.settings.sampling import samples_needed
from coverlife.study.study import Study


def check_size(study: Study) -> None:
    points = study.grid.cells * len(study.ages) * len(study.limit_states)
    if points > limits.CURVE_POINTS:
        raise study.place("grid").error(
            f"cells × ages × limit states is {points:,}, past the limit of "
            f"{limits.CURVE_POINTS:,}. Use fewer cells or a longer age step."
        )
    yearly = [state.label for state in study.states.values() if not state.counted]
    if yearly and study.ages.until > limits.FOLLOWED_YEARS:
        raise study.place("age", "until").error(
            f"{yearly[0]} is followed year by year, up to a limit of {limits.FOLLOWED_YEARS:,} "
            "years. Choose an earlier age."
        )
    most = max(sampling.samples for sampling in study.sampling.distinct)
    if study.sensitivity.measures and most > limits.SAMPLES_WITH_SENSITIVITY:
        raise study.place("sampling", "samples").error(
            f"with sensitivity the limit is {limits.SAMPLES_WITH_SENSITIVITY:,} samples. Use fewer."
        )


def check_optimum(study: Study) -> None:
    if not study.optimum:
        return
    cover = study.grid.dimension_setting("cover")
    if cover is None or len(cover) < (3 if "life_cycle_cost" in study.optimum.criteria else 2):
        raise study.place("optimum_cover").error(
            "needs several covers to choose from. Add `cover: {from: 20 mm, to: 120 mm, "
            "step: 5 mm}` under `grid`."
        )


def check_targets(study: Study) -> list[Notice]:
    fewest = min(sampling.samples for sampling in study.sampling.distinct)
    return [
        study.place("sampling", "samples").notice(
            "too_few_samples", state=state, pf=pf, samples=fewest, needed=samples_needed(pf)
        )
        for state, pf in study.targets.items()
        if study.states[state].counted and fewest < samples_needed(pf)
    ]
