"""A stock's report, workbook and figures."""

import re

import numpy as np
import openpyxl
import pytest
from assessed import P
from browser import in_chromium, printed
from helpers import DECK, FEW, LABELS, page_of, report_of, results_of, rows_of, summary_of, text_of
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
    content, lead = found.to_dict(), report_of(found).answer
    assert (content["parts"][0]["verdict"], content["plan"]["left_out"]) == ("unknown", ["odd"])
    assert lead.startswith("No result can be given for odd") and lead.endswith("leave out odd.")
    assert "without odd" in draw(found, "budget").get_suptitle()
    seen = in_chromium(page_of(found, tmp_path), SIFT, tmp_path)
    assert seen["first"][0] == seen["rising"][0] == seen["falling"][0] == "odd"


def test_a_stock_with_no_answer_at_all_shows_no_sum(with_one_unanswered):
    found = with_one_unanswered("odd,1990,900,100,100,0.001")
    assert np.isnan(column(rows_of(found, "budget"), "total")).all()
    assert "EUR" not in summary_of(found)
    assert not any(axes.has_data() for axes in draw(found, "budget").axes)


@pytest.mark.usefixtures("forty")
def test_the_table_sorts_filters_and_prints_whole(results, tmp_path):
    found = results(FEW + costs() + STOCK)
    page, cube = page_of(found, tmp_path), found.cube.squeeze()
    assert "a rough estimate" not in page
    appendix = page.partition('id="appendix"')[2]
    assert re.findall('<section id="(.*?)"', appendix)[:2] == ["answer", "structures"]
    seen = in_chromium(page, SIFT, tmp_path)
    assert seen["first"] == [NAMES[i] for i in np.argsort(cube.remaining_life.values)]
    assert seen["rising"] == [NAMES[i] for i in np.argsort(cube.expected_cost.values)]
    assert seen["falling"] == seen["rising"][::-1]
    assert sorted(seen["sifted"]) == ["Pier 3", "Pier 30"]
    text = printed(page, SIFT, tmp_path).partition("Every structure")[2]
    text = text.partition("Further figures")[0]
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


def test_the_opening_says_what_to_treat_and_where_to_inspect(write, results):
    write("structure,year_built,costs.area\nsmall,2006,100\nlarge,2006,300\n", "stock.csv")
    options = re.sub(" +coat.*\n", "", OPTIONS.removeprefix("grid:\n"))
    rest = "  treatment_delay: [0 yr, 2 yr]\nsampling: {samples: 1024}\n"
    found = results(costs("yearly_budget: 27000") + STOCK + options + rest, P)
    content, report = found.to_dict(), report_of(found)
    plan, said = content["plan"], text_of(report.main)
    backlog = 400_000 * found.cube.pf_present[0, 0, 0, 0].item()
    assert plan["backlog"]["expected"] == pytest.approx(backlog)
    assert f"{round(backlog, -2):,.0f} EUR" in report.answer and "36,000 EUR" in report.answer
    years = {part["name"]: part["recommended"]["year"] for part in content["parts"]}
    assert years == {"large": 2026, "small": 2028}
    assert "2026 | New cover | large" in said and "2028 | New cover | small" in said
    assert plan["sampling_error"] > 0.05 and "a rough estimate" in said
    assert list(plan["worth_inspecting"]) == ["large", "small"] and "at large and small" in said
    notes = {row["structure"]: row["note"] for row in rows_of(found, "plan")}
    assert "no budget for “new cover” in 2026" in notes["small"]
    bars = draw(found, "budget").axes[0].containers[0]
    assert [bar.get_height() for bar in bars[:4]] == [27_000, 0, 9000, 0]


def test_a_graver_limit_state_is_not_lost_behind_the_priced_one(write, results):
    write(
        "structure,year_built,costs.area,bar_count\nweak,2020,1,7\nstrong,1990,1,18\n", "stock.csv"
    )
    rest = FEW + costs() + STOCK + "limit_states: [initiation, collapse]\n"
    found = results(rest, DECK, initiation_time="90 yr")
    assert found.cube.pf_present.sel(limit_state="collapse", structure="weak") > 0.5
    notes = {row["structure"]: row["note"] for row in rows_of(found, "plan")}
    assert "past its target for collapse" in notes["weak"]
    assert report_of(found).answer.startswith("The probability of collapse is too high at weak")


def test_a_target_that_the_samples_cannot_judge_is_named(write, results):
    write("structure,year_built,costs.area\nA,2020,1\n", "stock.csv")
    found = results(FEW + costs() + STOCK + "target: {pf: 1e-6}\n")
    assert found.to_dict()["parts"][0]["verdict"] == "unknown"
    assert "could not be checked" in report_of(found).answer
