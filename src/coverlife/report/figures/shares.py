"""An axis of probabilities, as an owner reads them, and the limit on it."""

from coverlife.report import terms
from coverlife.report.figures.canvas import GUIDE, Canvas


def show_as_shares(canvas: Canvas, state: str, with_limit: bool = True) -> None:
    """Label the vertical axes in per cent, or on a logarithmic one as "1 in 10,000".

    The limit state's target is drawn as a dashed line. Call it once the scale is set.
    """
    study = canvas.plan.study
    for axes in canvas.panels:
        axes.yaxis.set_major_formatter(_rare if axes.get_yscale() == "log" else percentage)
        axes.minorticks_off()
        if with_limit:
            label = f"limit, {terms.target(study, state)}"
            canvas.legend[label] = axes.axhline(study.targets[state], **GUIDE)


def percentage(value: float, _: float) -> str:
    return f"{100 * value:.4g} %"


def _rare(value: float, _: float) -> str:
    return "100 %" if value >= 1 else terms.share(value) if value >= 1e-9 else ""
