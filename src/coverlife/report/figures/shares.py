"""An axis of probabilities, as an owner reads them, and the limit on it."""

from coverlife.report import terms
from coverlife.report.figures.canvas import GUIDE, Canvas


def show_as_shares(canvas: Canvas, state: str, *, with_limit: bool, is_log: bool = False) -> None:
    """Label the vertical axes in per cent, or on a logarithmic scale as "1 in 10,000".

    The limit is the limit state's target, as a dashed line.
    """
    study = canvas.plan.study
    for axes in canvas.panels if with_limit else ():
        label = f"limit, {terms.target(study, state)}"
        canvas.legend[label] = axes.axhline(study.targets[state], **GUIDE)
    # The panels share this axis. The limit comes first, since it may be the only value above 0.
    first = canvas.panels[0]
    first.set_yscale("log" if is_log else "linear")
    first.yaxis.set_major_formatter(_rare if is_log else percentage)
    first.minorticks_off()


def percentage(value: float, _: float) -> str:
    return f"{100 * value:.4g} %"


def _rare(value: float, _: float) -> str:
    return "100 %" if value >= 1 else terms.share(value) if value >= 1e-9 else ""
