"""A stock's report, workbook and figures."""

import re

import numpy as np
import openpyxl
import pytest
from assessed import P
from browser import in_chromium, printed
from helpers import DECK, FEW, LABELS, results_of, rows_of, summary_of
from stocks import column
from treated import OPTIONS, costs

from coverlife.report.figures.render import draw
from coverlife.report.tables.catalogue import write_table

STOCK = "present_year: 2026\ngrid:\n  structure: {cases: stock.csv}\n"
NAMES = [*LABELS, "</td><img src=x>", *(f"Pier {i}" for i in range(31))]
# Sorts and filters as a reader would, and records the first column each time.
SIFT = """<script>
const table = document.querySelector("#structures table");
const visible = () => [...table.tBodies[0].rows].filter((row) => row.offsetHeight);
const shown = () => visible().map((row) => row.cells[0].textContent);
const heads = [...table.querySelectorAll("button")];
const head = heads.find((button) => button.textContent.startsWith("expected cost"));
const seen = { first: shown() };
head.click(); seen.rising = shown();
head.click(); seen.falling = shown();
const box = document.querySelector("#sift input");
box.value = "pier 3"; box.dispatchEvent(new Event("input")); seen.sifted = shown();
document.body.dataset.seen = JSON.stringify(seen);
</script>"""


@pytest.fixture
def forty(write):
    rows = (f"{name},{1970 + i * 7 % 40},{100 + 37 * i}" for i, name in enumerate(NAMES))
    write("\n".join(["structure,year_built,costs.area", *rows]), "stock.csv")


@pytest.fixture
def with_one_unanswered(write, load):
    """No structure of the prior is wholly rusted after a week."""
    header = "structure,year_built,costs.area,count.found,count.spots,count.age (yr)"

    def of(*rows):
        write("\n".join([header, *rows]), "stock.csv")
        inputs = P | {"critical_chloride": "1.2 kg/m3", "surface_chloride": "4 kg/m3"}
        inputs["cover"] = "{dist: uniform, min: 40 mm, max: 60 mm}"
        return results_of(load(FEW + costs() + STOCK, inputs))

    return of


def page_of(results, folder):
    summary_of(results, folder)
    return (folder / "report.html").read_text("utf-8")


def test_a_row_without_an_answer_is_named_first_everywhere(with_one_unanswered, tmp_path):
    good = ("sound,1996,100,4,100,30", "new,2016,100,,,")
    found, without = (
        with_one_unanswered(*good, "odd,1990,900,100,100,0.001"),
        with_one_unanswered(*good),
    )
    plan, budget = rows_of(found, "plan"), rows_of(found, "budget")
    assert [plan[0][key] for key in ("structure", "option", "remaining_life (yr)")] == [
        "odd",
        "no answer",
        "unresolved",
    ]
    assert not plan[0]["expected_cost"] + plan[0]["backlog"] + plan[0]["pf_present"]
    assert {row["note"] for row in budget} == {"without odd: no answer"}
    for name in ("running", "running_high"):
        assert column(budget, name) == pytest.approx(column(rows_of(without, "budget"), name))
    assert summary_of(found, tmp_path).splitlines()[2].startswith("There is no answer for odd")
    assert summary_of(found, tmp_path).splitlines()[1].endswith("not counting odd.")
    assert "without odd" in draw(found, "budget").get_suptitle()
    seen = in_chromium(page_of(found, tmp_path), SIFT, tmp_path)
    assert seen["first"][0] == seen["rising"][0] == seen["falling"][0] == "odd"


def test_a_stock_with_no_answer_at_all_shows_no_sum(with_one_unanswered, tmp_path):
    found = with_one_unanswered("odd,1990,900,100,100,0.001")
    assert np.isnan(column(rows_of(found, "budget"), "total")).all()
    assert "EUR" not in summary_of(found, tmp_path)
    assert not any(axes.has_data() for axes in draw(found, "budget").axes)


@pytest.mark.usefixtures("forty")
def test_the_table_sorts_filters_and_prints_whole(results, tmp_path):
    found = results(FEW + costs() + STOCK)
    page, cube = page_of(found, tmp_path), found.cube.squeeze()
    assert "may be off by" not in page
    appendix = page.partition('id="appendix"')[2]
    assert re.findall('<section id="(.*?)"', appendix)[:3] == ["plan", "structures", "answer"]
    seen = in_chromium(page, SIFT, tmp_path)
    assert seen["first"] == [NAMES[i] for i in np.argsort(cube.remaining_life.values)]
    assert seen["rising"] == [NAMES[i] for i in np.argsort(cube.expected_cost.values)]
    assert seen["falling"] == seen["rising"][::-1]
    assert sorted(seen["sifted"]) == ["Pier 3", "Pier 30"]
    text = printed(page, SIFT, tmp_path).partition("Every structure")[2]
    text = text.partition("One structure in full")[0]
    assert all(f"{cost:,.0f}" in text for cost in cube.expected_cost.values)


@pytest.mark.usefixtures("forty")
def test_a_portfolio_without_costs_lists_and_draws_all_forty(results, tmp_path):
    stock = STOCK.replace("stock.csv", "stock.csv, columns: {costs.area: skip}")
    found = results(FEW + stock)
    listing = page_of(found, tmp_path).partition('id="structures"')[2].partition("</table>")[0]
    assert listing.count("<tr") == 41
    assert len(draw(found, "risk").axes[0].get_yticklabels()) == 40


@pytest.mark.usefixtures("forty")
def test_the_workbook_has_numbers_headers_and_labels_that_stay_text(results, tmp_path):
    found = results(FEW + costs() + STOCK)
    write_table(found, "plan", tmp_path)
    book, cube = openpyxl.load_workbook(tmp_path / "plan.xlsx"), found.cube.squeeze()
    assert book.sheetnames == ["Plan", "Budget", "Notes"]
    assert book["Plan"].freeze_panes == book["Budget"].freeze_panes == "B2"
    plan, budget = ({c[0].value: c[1:] for c in book[name].columns} for name in ("Plan", "Budget"))
    assert {cell.data_type for cell in plan["Structure"]} == {"s"}
    costs_by_name = zip(plan["Structure"], plan["Expected cost, discounted (EUR)"], strict=True)
    expected = dict(zip(NAMES, cube.expected_cost.values, strict=True))
    assert {name.value: cost.value for name, cost in costs_by_name} == pytest.approx(expected)
    assert [cell.value for cell in budget["Year"]] == list(range(2026, 2076))
    repairs = [cell.value for cell in budget["Repairs (EUR)"]]
    assert repairs == pytest.approx(column(rows_of(found, "budget"), "repairs"))
    assert "Remaining life if no more is done (yr)" in plan


def test_the_opening_says_what_to_treat_and_where_to_inspect(write, results, tmp_path):
    write("structure,year_built,costs.area\nsmall,2006,100\nlarge,2006,300\n", "stock.csv")
    options = re.sub(" +coat.*\n", "", OPTIONS.removeprefix("grid:\n"))
    rest = "  treatment_delay: [0 yr, 2 yr]\nsampling: {samples: 1024}\n"
    found = results(costs("yearly_budget: 27000") + STOCK + options + rest, P)
    opening = summary_of(found, tmp_path).splitlines()[2]
    backlog = 400_000 * found.cube.pf_present[0, 0, 0, 0].item()
    assert opening.startswith(f"The backlog of repairs at the 2 structures is {backlog:,.0f} EUR.")
    assert "in the next 5 years (2026 to 2030): 36,000 EUR on treatments" in opening
    assert "Treat 2 structures: large in 2026; small in 2028." in opening
    assert "One year's repairs may be off by" in opening
    assert opening.endswith("An inspection is worth most at large and small.")
    assert "The yearly budget has no room for “new cover, now”" in summary_of(found, tmp_path)
    bars = draw(found, "budget").axes[0].containers[0]
    assert [bar.get_height() for bar in bars[:4]] == [27_000, 0, 9000, 0]


def test_a_graver_limit_state_is_not_lost_behind_the_priced_one(write, results, tmp_path):
    write(
        "structure,year_built,costs.area,bar_count\nweak,2020,1,7\nstrong,1990,1,18\n", "stock.csv"
    )
    rest = FEW + costs() + STOCK + "limit_states: [initiation, collapse]\n"
    found = results(rest, DECK, initiation_time="90 yr")
    assert found.cube.pf_present.sel(limit_state="collapse", structure="weak") > 0.5
    notes = {row["structure"]: row["note"] for row in rows_of(found, "plan")}
    assert notes["weak"] == "past its target for collapse"
    opening = summary_of(found, tmp_path).splitlines()[2]
    assert "Attend first to weak, for too high a chance of collapse" in summary_of(found, tmp_path)
    assert opening.startswith(
        "The plan takes no account of collapse, whose target is passed already at weak"
    )


def test_a_target_that_the_samples_cannot_judge_is_named(write, results, tmp_path):
    write("structure,year_built,costs.area\nA,2020,1\n", "stock.csv")
    found = results(FEW + costs() + STOCK + "target: {pf: 1e-6}\n")
    assert "cannot tell whether the target is met at A." in summary_of(found, tmp_path)
