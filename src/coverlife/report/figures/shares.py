"""An axis of probabilities, as an owner reads them."""

from coverlife.report import terms
from coverlife.report.figures import mpl
from coverlife.report.figures.canvas import Canvas


def show_as_shares(canvas: Canvas) -> None:
    """In per cent; on a logarithmic axis as "1 in 10,000". Call it once the scale is set."""
    for axes in canvas.panels:
        if axes.get_yscale() == "log":
            axes.yaxis.set_major_formatter(mpl.FuncFormatter(_rare))
            axes.yaxis.set_minor_locator(mpl.NullLocator())
        else:
            axes.yaxis.set_major_formatter(mpl.FuncFormatter(lambda x, _: f"{100 * x:.4g} %"))


def _rare(value: float, _: int) -> str:
    return "100 %" if value >= 1 else terms.share(value) if value >= 1e-9 else ""
