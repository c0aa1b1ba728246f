"""A drawn study taken to its report, and what was written, read back as plain data."""

import html
import re
from functools import cached_property
from itertools import takewhile
from math import nan
from random import Random
from unittest.mock import patch

import numpy as np
from helpers import read_csv, simulate
from random_studies.expected import is_money
from random_studies.terms import terms_of

import coverlife
from coverlife.answers.results import Results
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.render import draw, save
from coverlife.report.report import write_report
from coverlife.report.tables.catalogue import tables_of, write_table

# The built-in names that a report does not just respell.
IN_WORDS = {
    "Portland cement (CEM I)": "cem_i",
    "fly ash cement": "fly_ash",
    "slag cement (CEM III/B)": "cem_iii_b",
    "carbonation by fib 34": "carbonation_fib34",
    "carbonation by root time": "carbonation_root_time",
    "within 800 m of the sea": "within_800m",
    "within 1,500 m of the sea": "within_1500m",
    "even loss": "section",
    "Latin hypercube": "lhs",
}


class Run:
    def __init__(self, seed, draft, folder):
        """Raises StudyError if the study is refused."""
        self.draft, self.folder, self.random = draft, folder, Random(seed)
        self.study = coverlife.load_study(draft.write(folder))
        self.cube = simulate(self.study)
        self.results = Results.of(self.study, self.cube)
        self.optimum = self.results.optimum if "optimum_cover" in draft.document else None
        self.has_costs = "costs" in draft.document
        self.decides = draft.is_treated and self.has_costs
        self.currency = draft.document.get("costs", {}).get("currency", "")
        self.option_dimensions = [d for d in draft.dimensions if draft.role(d) == "option"]
        self._terms = {}
        self.dims = [dimension.name for dimension in draft.dimensions]
        self.portfolio = next(iter(draft.dims("structure")), None)
        self.has_plan = bool(self.portfolio) and "horizon" in draft.document.get("costs", {})
        self.is_dated = "input_present_age" in self.cube
        # The age at which Pf is quoted.
        nominal = 100 if draft.grows_to else draft.last_age
        self.horizon = self.optimum.design_life.max().item() if self.optimum else nominal
        self.rasterised = seed % 20 == 19
        self.out = folder / "out"
        (self.out / "figures").mkdir(parents=True)

    @cached_property
    def figure_texts(self):
        """What each figure says, but for its ticks."""
        found = {}
        for name in figures_of(self.study):
            if self.rasterised:
                save(figure := draw(self.results, name), self.out / "figures" / name)
            else:
                # Looking for fonts lays out every tick, which is a third of the time.
                with patch("coverlife.report.figures.render.supply_fonts"):
                    figure = draw(self.results, name)
                (self.out / f"figures/{name}.png").touch()
            texts = [*figure.texts, *(text for key in figure.legends for text in key.texts)]
            for axes in figure.axes:
                texts += [*axes.texts, axes.title, axes.xaxis.label, axes.yaxis.label]
            found[name] = " ".join(text.get_text() for text in texts)
        return found

    @cached_property
    def tables(self):
        for name in tables_of(self.study):
            write_table(self.results, name, self.out)
        return {name: read_csv(self.out / f"{name}.csv") for name in tables_of(self.study)}

    def rows(self, table):
        """With no units in the headers, and labels as they were given."""
        return [
            {key.partition(" (")[0]: unquoted(row[key]) for key in row}
            for row in self.tables[table]
        ]

    @cached_property
    def page(self):
        assert self.figure_texts
        write_report(
            self.results, self.out / "figures", self.out / "report.html", self.out / "summary.txt"
        )
        return (self.out / "report.html").read_text("utf-8")

    def section(self, name):
        return (
            self.page.partition(f'<section id="{name}">')[2]
            .partition("</section>")[0]
            .partition("</h3>")[2]
        )

    @cached_property
    def answer(self):
        """The markup of the report's first section, but for those of a stock."""
        return self.section("answer")

    @cached_property
    def summary(self):
        assert self.page
        title, _, *rest = (self.out / "summary.txt").read_text("utf-8").splitlines()
        return [title, *rest]  # without the client's answer

    @cached_property
    def stock_lines(self):
        """They come between the summary's title and its conclusion."""
        indented = takewhile(lambda line: line.startswith("  "), self.summary[2:])
        return [self.summary[1], *indented] if self.has_plan else []

    @property
    def conclusion(self):
        return self.summary[1 + len(self.stock_lines)]

    @property
    def after_conclusion(self):
        return self.summary[2 + len(self.stock_lines) :]

    @cached_property
    def cards(self):
        return cards_in(self.answer)

    def answer_table(self, caption):
        return table_in(self.answer, caption)

    @cached_property
    def opening_table(self):
        return self.answer_table("By ")

    @cached_property
    def options_table(self):
        return self.answer_table("The options against")

    @cached_property
    def table_cells(self):
        """The cell of each row of the opening table."""
        dims = {self.cube[dim].long_name: dim for dim in self.dims}
        return [
            self.opening | {dims[k]: self.position(dims[k], row[k]) for k in row if k in dims}
            for row in self.opening_table
        ]

    def in_currency(self, header):
        return f"{header} ({self.currency})" if self.currency else header

    def is_sum(self, text, cost):
        """Whether the text is that cost, with the study's currency."""
        amount, _, currency = text.partition(" ")
        return is_money(amount, cost) and (currency == self.currency or amount == "unresolved")

    @cached_property
    def opening(self):
        """The cell that the summary says it is about."""
        if not self.dims:
            return {}
        (line,) = (line for line in self.after_conclusion if line.startswith("At "))
        pattern = ", ".join(f"{re.escape(self.cube[dim].long_name)} = (.*?)" for dim in self.dims)
        found = re.fullmatch(f"At {pattern}", line)
        return {d: self.position(d, x) for d, x in zip(self.dims, found.groups(), strict=True)}

    def cells(self):
        """The positions of each cell of the grid."""
        for index in np.ndindex(*(self.cube.sizes[dim] for dim in self.dims)):
            yield dict(zip(self.dims, index, strict=True))

    @cached_property
    def comparisons(self):
        """For each structure and what-if, the cells of its options."""
        found, options = {}, self.draft.dims("option")
        for at in self.cells():
            found.setdefault(tuple(at[d] for d in at if d not in options), []).append(at)
        return list(found.values())

    def terms(self, at):
        index = tuple(at[dim] for dim in self.dims)
        if index not in self._terms:
            self._terms[index] = terms_of(self.draft, index)
        return self._terms[index]

    def position(self, dim, text, data=None):
        """Where a written label or value lies along a dimension."""
        values = (self.cube if data is None else data)[dim].values.tolist()
        if isinstance(values[0], str):
            return list(map(_letters, values)).index(_letters(IN_WORDS.get(text, text)))
        return [float(f"{value:.9g}") for value in values].index(float(text.split()[0]))

    def cell(self, at, state, cube=None):
        """One limit state's variables in one cell, as plain numbers and arrays."""
        at = at | {"limit_state": self.draft.states.index(state)}
        found = {"is_yearly": self.draft.is_yearly(state), "input_present_age": nan}
        for name, variable in (cube or self.cube).variables.items():
            found[name] = variable.values[tuple(at.get(d, slice(None)) for d in variable.dims)]
            if getattr(found[name], "ndim", None) == 0:
                found[name] = found[name].item()
        return found


def cards_in(markup):
    """Each card's label, value and detail."""
    parts = r'<div class="card">\s*' + r"\s*".join([r"<div[^>]*>(.*?)</div>"] * 3)
    return [tuple(map(text_of, card)) for card in re.findall(parts, markup, re.DOTALL)]


def table_in(markup, caption):
    """The rows, by header, of the table whose caption starts so."""
    for table in re.findall(r"<table>(.*?)</table>", markup, re.DOTALL):
        if f"<caption>{caption}" in table:
            header, *rows = (
                list(map(text_of, re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.DOTALL)))
                for row in re.findall(r"<tr\b[^>]*>(.*?)</tr>", table, re.DOTALL)
            )
            return [dict(zip(header, row, strict=True)) for row in rows]
    return []


def unquoted(text):
    """An apostrophe keeps a spreadsheet from taking a label for a formula."""
    return re.sub(r"^'(?=[=+@-])", "", text)


def text_of_line(line):
    return " ".join(line.split())


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def _letters(text):
    return re.sub(r"[\W_]", "", text.lower())
