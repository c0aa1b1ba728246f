"""The look that all figures share: panels, lines with bands, the legend and the titles."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal
from unicodedata import east_asian_width

import numpy as np

from coverlife.physics.declare import Array
from coverlife.report import words
from coverlife.report.figures import mpl
from coverlife.report.figures.arrangement import Arrangement, Position, Spread
from coverlife.report.terms import capital

STYLE: dict[Any, Any] = {
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.92",
    "legend.frameon": False,
    "legend.fontsize": 10,
    "legend.title_fontsize": 10,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "coverlife",
}
# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes help in print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C6D31")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":")
SAMPLING = "95 % interval of the sampling alone"
DOUBT = "90 % range"
WIDTH = 6.4  # inches. With this font, a figure can be read at the width of a phone.
SPREAD = "5 % to 95 % of the spots"
MONEY = "{x:,.12g}"  # the format of an axis of sums
MARKERS = "osD^vP<>"
# The mark around what is recommended.
RING: dict[str, Any] = {"color": "k", "marker": "o", "ms": 13, "fillstyle": "none", "ls": ""}
GUIDE: dict[str, Any] = {"color": "0.25", "linewidth": 0.9, "linestyle": (0, (6, 3))}


@dataclass(frozen=True)
class Guide:
    """A straight line that belongs to a curve. It takes the curve's colour where curves differ."""

    label: str
    value: float
    upright: bool = False


@dataclass(frozen=True)
class Curve:
    y: Array
    low: Array | None = None
    high: Array | None = None
    x: Array | None = None  # where the figure fixes its own axis, or shifts it
    before: Array | None = None  # the same curve before the observations
    marked: bool = False  # show each point, on such an axis
    note: str = ""  # why the curve, or part of it, is missing
    # Points with no value: their legend entry, marker, and height where they apply (else NaN).
    flags: Sequence[tuple[str, str, Array]] = ()
    guides: Sequence[Guide] = ()

    @classmethod
    def missing(cls, x: Array, why: str) -> Curve:
        return cls(np.full(len(x), np.nan), x=x, note=why)


def spread_of(x: Array, samples: Array, centre: Callable[..., Any] = np.median) -> Curve:
    """The centre of the samples at each x, in a band that holds nine in ten of them."""
    with np.errstate(all="ignore"):
        low, high = np.quantile(samples, [0.05, 0.95], axis=1, method="nearest")
        return Curve(centre(samples, axis=1), low, high, x=x)


def spread_curve(
    x: Array, values_at: Callable[[Any], Array], centre: Callable[..., Any] = np.median
) -> Curve:
    """As `spread_of`, for a function that gives the samples at one x."""
    with np.errstate(all="ignore"):
        samples = np.broadcast_arrays(*(np.ravel(values_at(at))[:2048] for at in x))
    return spread_of(x, np.array(samples), centre)


def plain(text: str, width: int = 0, lines: int = 3) -> str:
    """Users' text, wrapped, and kept from being read as mathematics."""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split())
    if width:
        text = textwrap.fill(text, width, max_lines=lines, placeholder="…")
    return text.replace("$", r"\$")


@dataclass
class Canvas:
    """A figure that is being drawn. `finish` adds its legend and its titles."""

    plan: Arrangement
    figure: mpl.Figure
    panels: list[mpl.Axes]
    columns: int
    subtitle: str
    title: str = ""
    legend: dict[str, mpl.Artist] = field(default_factory=dict)  # entries after the lines'
    lines: list[tuple[str, mpl.Artist]] = field(default_factory=list)
    # Each with its label, colour, panel and both edges.
    bands: list[tuple[str, str, mpl.Axes, Array]] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        plan: Arrangement,
        titles: Sequence[str] = (),
        columns: int = 0,
        share: bool = True,
        height: float = 0,
    ) -> Canvas:
        """A panel for each title, by default the plan's. `height` is a row's, in inches."""
        titles = titles or plan.panel_titles() or [""]
        count = len(titles)
        columns = columns or min(count, 2)
        rows = -(-count // columns)
        height = height or (3.6 if count == 1 else 3.0 if rows == 1 else 2.4)
        figure = mpl.Figure(figsize=(WIDTH, rows * height + 0.4), layout="constrained")
        grid = figure.subplots(rows, columns, squeeze=False, sharex=share, sharey=share).ravel()
        for position in range(count, len(grid)):
            grid[position].remove()
            grid[position - columns].tick_params(labelbottom=True)
        for axes, title in zip(grid, titles, strict=False):
            axes.set_title(plain(title, 64 // columns))
        return cls(plan, figure, list(grid[:count]), columns, plan.subtitle)

    def each_panel(self) -> Iterator[tuple[mpl.Axes, list[Position]]]:
        """Each of the plan's panels, with the positions of its lines."""
        lines = map(self.plan.line_positions, self.plan.panel_positions())
        return zip(self.panels, lines, strict=True)

    def explain(self, label: str, **style: Any) -> None:
        """Add a grey line or marker to the legend, for what is drawn in several colours."""
        self.legend[label] = mpl.Line2D([], [], **{"color": "0.25", **style})

    def name_lines(self, handle: Callable[[str], mpl.Artist]) -> None:
        """`handle` makes a line's sample in the legend from its colour."""
        if self.plan.lines:
            self.lines = list(zip(self.plan.line_labels(), map(handle, COLOURS), strict=False))

    def titled(self, title: str, x: str = "", y: str = "", **settings: Any) -> Canvas:
        """This canvas with its title, the labels of its outer axes, and `settings` such as `ylim`.

        If the horizontal axis shows a dimension, it is labelled as that by default.
        """
        self.title, rows = title, -(-len(self.panels) // self.columns)
        if spread := self.plan.x:
            x = x or words.with_unit(spread.axis.long_name, spread.axis.unit)
        for panel in self.panels:
            panel.set(**settings)
        for panel in self.panels[-self.columns :] if x else ():
            panel.set_xlabel(plain(x, 64 // self.columns))
        for panel in self.panels[:: self.columns] if y else ():
            panel.set_ylabel(plain(y, int(9 * self.figure.get_figheight() / rows)))
        return self

    def finish(self) -> mpl.Figure:
        plan = self.plan
        for label, colour, axes, edges in self.bands:
            if _has_width(axes, edges):
                self.legend.setdefault(label, mpl.Patch(color=colour, alpha=0.18, linewidth=0))
        entries, inches = [*self.lines, *self.legend.items()], 0.0
        if entries:
            labels = [plain(label, 35) for label, _ in entries]
            longest = max(_width(line) for label in labels for line in label.split("\n"))
            columns = int(np.clip(82 // (longest + 6), 1, 4))
            heading = plain(plan.lines.axis.long_name, 70) if plan.lines else None
            self.figure.legend(
                [handle for _, handle in entries],
                labels,
                title=heading,
                loc="outside lower left",
                alignment="left",
                ncols=columns,
                columnspacing=1.0,
                handlelength=2.2,
            )
            inches += 0.21 * (-(-sum(1 + x.count("\n") for x in labels) // columns) + bool(heading))
        titles = plain(capital(self.title), 72), plain(capital(self.subtitle), 72, 5)
        heading = "\n".join(filter(None, titles))
        self.figure.suptitle(heading, x=0.01, ha="left", fontsize=11, linespacing=1.3)
        self.figure.set_figheight(self.figure.get_figheight() + inches + 0.2 * heading.count("\n"))
        return self.figure


def _width(text: str) -> int:
    """In Latin letters, of which a Chinese one is as wide as two."""
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def _has_width(axes: mpl.Axes, edges: Array) -> bool:
    """Whether a band shows beside its line."""
    scale = axes.yaxis.get_transform().transform
    with np.errstate(all="ignore"):
        bottom, top = scale(np.array(axes.get_ylim()))
        low, high = (np.clip(scale(edge), bottom, top) for edge in edges)
        return bool((high - low > 0.012 * (top - bottom)).any())


def coinciding(lines: Sequence[Array]) -> list[list[int]]:
    """The positions of lines that could not be told apart, in groups."""
    groups: list[list[int]] = []
    for number, line in enumerate(lines):
        for group in groups:
            first = lines[group[0]]
            if first.shape == line.shape and np.allclose(first, line, 2e-3, 0, equal_nan=True):
                group.append(number)
                break
        else:
            groups.append([number])
    return groups


def line_style(number: int) -> dict[str, Any]:
    """The colour and the dashes of a line. A colour that comes again has other dashes."""
    repeat, colour = divmod(number, len(COLOURS))
    return {"color": COLOURS[colour], "linestyle": DASHES[(number + repeat) % len(DASHES)]}


def draw_lines(
    plan: Arrangement, curve_at: Callable[[Position], Curve], band: str = SAMPLING
) -> Canvas:
    """A curve for each line of each panel. The caller adds the title and the y label."""
    panels = plan.panel_positions()
    named = plan.x is not None and not plan.x.axis.unit and len(panels) <= 3  # names need width
    height = 2.6 if named and len(panels) > 1 else 0
    canvas = Canvas.of(plan, columns=1 if named else 0, height=height)
    curves = [[curve_at(line) for line in plan.line_positions(panel)] for panel in panels]
    labels = plan.line_labels()
    groups = coinciding([np.hstack(list(map(_outline, own))) for own in zip(*curves, strict=True)])
    drawn: dict[int, tuple[str, mpl.Artist]] = {}
    slanted = False
    for axes, own in zip(canvas.panels, curves, strict=True):
        notes: dict[str, list[str]] = {}
        for number, group in enumerate(groups):
            curve = own[group[0]]
            handle = _draw_curve(canvas, axes, curve, number, len(groups))
            if curve.low is not None:
                colour = line_style(number)["color"]
                canvas.bands.append((band, colour, axes, np.array([curve.low, curve.high])))
            if plan.lines and (np.isfinite(curve.y).any() or not curve.note):
                drawn[number] = (" = ".join(labels[i] for i in group), handle)
        draw_guides(canvas, axes, [own[group[0]].guides for group in groups])
        for label, curve in zip(labels, own, strict=True):
            if curve.note:
                notes.setdefault(curve.note, []).append(label)
        if plan.x:
            slanted = _mark_axis(axes, plan.x, canvas.columns)
        _write_notes(axes, notes, len(labels))
    canvas.figure.set_figheight(canvas.figure.get_figheight() + (1.0 if slanted else 0.0))
    canvas.lines = [drawn[number] for number in sorted(drawn)]
    return canvas


def _outline(curve: Curve) -> Array:
    """All that shows of a curve."""
    parts = [curve.y, curve.x, curve.low, curve.high, curve.before]
    parts += [heights for *_, heights in curve.flags]
    levels = [guide.value for guide in curve.guides]
    return np.hstack([len(curve.note), levels, *(part for part in parts if part is not None)])


def draw_guides(canvas: Canvas, axes: mpl.Axes, guides: Sequence[Sequence[Guide]]) -> None:
    """The guides of each line of one panel."""
    owners: dict[Guide, list[int]] = {}
    for number, of_line in enumerate(guides):
        for guide in of_line:
            owners.setdefault(guide, []).append(number)
    for guide, numbers in owners.items():
        style: dict[str, Any] = GUIDE | ({"linestyle": "-"} if guide.upright else {})
        canvas.explain(guide.label, **style)
        if len(numbers) == 1 and sum(other.label == guide.label for other in owners) > 1:
            style["color"] = line_style(numbers[0])["color"]
        (axes.axvline if guide.upright else axes.axhline)(guide.value, **style)


def logarithmic(axes: mpl.Axes, which: Literal["x", "y"]) -> None:
    """A logarithmic axis with plain numbers, for what has been drawn so far."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(lambda value, _: words.number(value))
    axis.set_ticks([], minor=True)
    low, high = axis.get_view_interval()
    is_short = high < (300 if which == "y" else 100) * low
    axes.locator_params(which, subs=(1, 2, 5) if is_short else (1,))


def _draw_curve(
    canvas: Canvas, axes: mpl.Axes, curve: Curve, number: int, count: int
) -> mpl.Artist:
    spread, style = canvas.plan.x, line_style(number)
    x = spread.coordinates if spread and curve.x is None else curve.x
    assert x is not None
    y = np.where(np.isfinite(curve.y), curve.y, np.nan)
    if (spread and len(x) <= 24) or curve.marked:
        style["marker"] = MARKERS[number % len(MARKERS)]
    if spread and not spread.axis.unit:
        x = x + (number - (count - 1) / 2) * min(0.4, 0.8 / count)
        style["linestyle"] = "none"
        for point in zip(x, y, strict=True) if len(x) * count * canvas.columns <= 12 else ():
            label = words.number(point[1], 3 + (point[1] >= 100))
            note = axes.annotate(label, point, (0, 5), textcoords="offset points", ha="center")
            note.set(size=9, bbox={"color": "white", "pad": 0.3})  # a guide may pass behind it
        axes.margins(y=0.1)
        if curve.low is not None and curve.high is not None:
            axes.vlines(x, curve.low, curve.high, color=style["color"], alpha=0.3, linewidth=4)
    elif curve.low is not None and curve.high is not None:
        axes.fill_between(x, curve.low, curve.high, color=style["color"], alpha=0.18, linewidth=0)
    if curve.before is not None:
        faint: dict[str, Any] = {"linewidth": 1.0, "linestyle": (0, (1, 1.5))}
        axes.plot(x, curve.before, color=style["color"], **faint)
        canvas.explain("before the observations", **faint)
    for label, marker, heights in curve.flags:
        flagged = np.isfinite(heights)
        if flagged.any():
            if len(x) > 8 and spread and spread.axis.unit:
                # Of a long run of flags, only the one beside the curve is drawn.
                inner = np.r_[True, flagged[:-1]] & np.r_[flagged[1:], True]
                flagged &= np.arange(len(x)) == 0 if flagged.all() else ~inner
            hollow: dict[str, Any] = {"marker": marker, "fillstyle": "none", "linestyle": "none"}
            # Each line's flags have their own size, so that they show where they coincide.
            size = 5 + number * 7 / max(count, 3)
            axes.plot(
                x[flagged], heights[flagged], c=style["color"], ms=size, clip_on=False, **hollow
            )
            canvas.explain(label, markersize=6, **hollow)
    axes.update_datalim([(x.min(), 0), (x.max(), 0)], updatey=False)
    return axes.plot(x, y, **style)[0]


def _mark_axis(axes: mpl.Axes, spread: Spread, columns: int) -> bool:
    """Returns whether its labels are slanted, and so need height."""
    x, slanted = spread.coordinates, False
    if not spread.axis.unit:
        names = [words.axis_label(spread.axis, i) for i in spread.shown]
        room = 64 // (len(names) * columns)
        slanted = any(len(word) > room for name in names for word in name.split())
        labels = [plain(name, 22, 2) if slanted else plain(name, room, 4) for name in names]
        axes.set_xticks(
            x, labels, rotation=50 if slanted else 0, ha="right" if slanted else "center"
        )
        axes.tick_params(axis="x", labelsize=9.5 if len(labels) < 12 else 8)
        axes.set_xlim(-0.5, len(x) - 0.5)
    elif len(x) > 2 and x[0] > 0 and x[-1] >= 30 * x[0] and np.ptp(np.diff(x)) > x[0]:
        logarithmic(axes, "x")
    elif len(x) > 24:
        axes.set_xlim(x[0], x[-1])
    return slanted


def _write_notes(axes: mpl.Axes, notes: dict[str, list[str]], lines: int) -> None:
    texts = [
        plain(note if len(labels) == lines else f"{'; '.join(labels)}: {note}", 34)
        for note, labels in notes.items()
    ]
    if texts:
        axes.legend([mpl.Patch(visible=False)] * len(texts), texts, handlelength=0, fontsize=8.5)
