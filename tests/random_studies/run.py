"""A drawn study taken to its report, and what was written, read back as plain data."""

import html
import json
import re
import warnings
from functools import cached_property
from math import nan
from random import Random
from unittest.mock import patch
from zipfile import ZipFile

import numpy as np
from helpers import read_csv, simulate
from PIL import Image
from random_studies.draft import PARTS
from random_studies.tasks import task_of
from random_studies.terms import terms_of

import coverlife
from coverlife.report.figures.catalogue import figures_of
from coverlife.report.figures.render import draw, save
from coverlife.report.report import compose, telling_of
from coverlife.report.summary import summary
from coverlife.report.tables.catalogue import tables_of, write_table
from coverlife.report.web_page import web_page
from coverlife.report.word.file import write_word_file


class Run:
    def __init__(self, seed, draft, folder):
        """Raises StudyError if the study is refused."""
        self.draft, self.folder, self.random = draft, folder, Random(seed)
        self.study = coverlife.load_study(draft.write(folder))
        self.cube = simulate(self.study)
        with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
            self.results = coverlife.answer(self.study, self.cube)
        self.task, self.treatment_dims = task_of(draft), draft.treatment_dims
        self.optimum = self.results.optimum if "optimum_cover" in draft.document else None
        self.has_costs = "costs" in draft.document
        self.decides = draft.is_treated and self.has_costs
        self.currency = draft.document.get("costs", {}).get("currency", "")
        self.option_dimensions = [d for d in draft.dimensions if d.name in self.treatment_dims]
        self._terms, self._rows, self.plans = {}, {}, {}  # each is worked out once
        self.dims = [dimension.name for dimension in draft.dimensions]
        self.portfolio = next(iter(draft.dims(*PARTS)), None)
        self.has_plan = bool(self.portfolio) and "horizon" in draft.document.get("costs", {})
        self.is_dated = "input_present_age" in self.cube
        # The age at which Pf is quoted.
        nominal = 100 if draft.grows_to else draft.last_age
        self.horizon = self.optimum.design_life.max().item() if self.optimum else nominal
        self.rasterised = seed % 20 == 19
        self.out = folder / "out"
        (self.out / "figures").mkdir(parents=True)
        for name in figures_of(self.study):
            Image.new("1", (4, 3)).save(self.out / f"figures/{name}.png")

    @cached_property
    def answer(self):
        """answer.json, which must be strict JSON."""
        return json.loads(json.dumps(self.results.to_dict(), allow_nan=False))

    def outcomes(self, key):
        """The answer under each combination of the what-ifs, if the task's answer has this key."""
        return [self.answer, *self.answer["what_ifs"]] if key in self.answer else []

    def what_if(self, outcome):
        """Its position along each what-if."""
        values = outcome["what_if"].items()
        return {dim: self.cube[dim].values.tolist().index(value) for dim, value in values}

    def at(self, index):
        return dict(zip(self.dims, index, strict=True))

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
        if table not in self._rows:
            self._rows[table] = [
                {key.partition(" (")[0]: unquoted(row[key]) for key in row}
                for row in self.tables[table]
            ]
        return self._rows[table]

    @cached_property
    def documents(self):
        """The text of the summary, of the web page and of the Word file."""
        telling = telling_of(self.results)
        report = compose(self.results, telling, self.out / "figures")
        write_word_file(report, self.out / "report.docx")
        with ZipFile(self.out / "report.docx") as word:
            body = word.read("word/document.xml").decode()
        page = re.sub(r"<(style|script).*?</\1>", "", web_page(report), flags=re.DOTALL)
        return {
            "summary.txt": " ".join(summary(self.results, telling).split()),
            "report.html": text_of(page),
            "report.docx": text_of(body),
        }

    def cells(self):
        """The positions of each cell of the grid."""
        for index in np.ndindex(*(self.cube.sizes[dim] for dim in self.dims)):
            yield dict(zip(self.dims, index, strict=True))

    @cached_property
    def comparisons(self):
        """For each structure and what-if, the cells of its treatments."""
        found, options = {}, self.treatment_dims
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
        values = (self.cube if data is None else data).variables[dim].values.tolist()
        if isinstance(values[0], str):
            return list(map(_letters, values)).index(_letters(text))
        return [float(f"{value:.9g}") for value in values].index(float(text.split()[0]))

    def need(self, at, state, criterion, life):
        """What optimum.nc has for one cell, whatever its cover."""
        own = self.optimum.isel({dim: at[dim] for dim in at if dim != "cover"})
        own = own.sel(limit_state=state, criterion=criterion, design_life=life)
        return {name: own[name].item() for name in own.data_vars}

    def cell(self, at, state, cube=None):
        """One limit state's variables in one cell, as plain numbers and arrays."""
        at = at | {"limit_state": self.draft.states.index(state)}
        found = {"is_yearly": self.draft.is_yearly(state), "input_present_age": nan}
        for name, variable in (cube or self.cube).variables.items():
            found[name] = variable.values[tuple(at.get(d, slice(None)) for d in variable.dims)]
            if getattr(found[name], "ndim", None) == 0:
                found[name] = found[name].item()
        return found


def unquoted(text):
    """An apostrophe keeps a spreadsheet from taking a label for a formula."""
    return re.sub(r"^'(?=[=+@-])", "", text)


def text_of(markup):
    """With a bar after each heading, paragraph and cell."""
    parted = re.sub(r"</(?:h\d|p|t[dh]|w:p)>", " | ", markup)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", parted)).split())


def _letters(text):
    return re.sub(r"[\W_]", "", text.lower())
