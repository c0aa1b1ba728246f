"""Known tables in random dress: wording, units, scales, other columns, blocks, notes and formats.

A dress is harmless, or it holds a trap: something that a careless reader would take wrongly.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import erfc
from table_formats import WRITERS

MEMBERS = "soffit kerb parapet abutment pier deck plinth wingwall corbel fascia pile cap arch stair"
MONTHS = {
    "en": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "es": "ene feb mar abr may jun jul ago sept oct nov dic",
}
REMARKS = ["wet", "spalled", "near joint", "see photo 3", "minimum", "rust stain", "ok"]


@dataclass
class Table:
    random: np.random.Generator
    header: list
    rows: list
    truth: object
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)
    struck: list = field(default_factory=list)  # rows, which must be the very lists in `rows`
    suffix: tuple = ()  # a column, and the unit that only its number format shows
    options: dict = field(default_factory=dict)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def sometimes(self, chance=0.3):
        return self.random.random() < chance

    def add_column(self, header, cells, at=None):
        at = len(self.header) if at is None else at
        self.header.insert(at, header)
        for row, cell in zip(self.rows, cells, strict=True):
            row.insert(at, cell)

    def with_unit(self, name, unit):
        return self.pick("{} ({})", "{} [{}]", "{} in {}", "{} / {}").format(name, unit)

    def numbers(self, low, high, digits=0):
        return self.random.uniform(low, high, len(self.rows)).round(digits).tolist()


def survey(random, trap):
    covers = random.normal(50, 7, random.integers(6, 15)).round().tolist()
    table = Table(random, [], [[] for _ in covers], covers)
    form = table.pick("P{}", "{}", "Pier {}", None)
    names = random.permutation(MEMBERS.split()).tolist()
    labels = [form.format(n + 1) if form else names[n] for n in range(len(covers))]
    table.add_column(table.pick("Point", "No.", "Member", "Messpunkt", "Sijainti"), labels)
    name = table.pick(
        *("Cover", "COVER", "Concrete cover", "Depth of cover", "Cover depth", "Measured cover"),
        *("Betondeckung", "Enrobage", "Recubrimiento", "Copriferro", "Cover to rebar", "Reading"),
    )
    unit, scale = table.pick(("mm", 1), ("mm", 1), ("cm", 0.1), ("m", 0.001))
    table.add_column(table.with_unit(name, unit), [round(x * scale, 6) for x in covers])
    for header, cells in (
        ("Bar diameter (mm)", [table.pick(12, 16, 20) for _ in covers]),
        ("Potential (mV)", table.numbers(-500, -100)),
        ("Carbonation depth (mm)", table.numbers(2, 30)),
        ("Height (m)", table.numbers(0, 9, 1)),
    ):
        if table.sometimes(0.2):
            table.add_column(header, cells)
    if trap:
        table.pick(*SURVEY_TRAPS)(table, unit, scale)
    elif table.sometimes():
        label = table.pick("Mean", "Average", "Mittelwert", "Moyenne", "Media")
        table.below += [
            [label, round(np.mean(covers) * scale, 5)],
            ["Min", round(min(covers) * scale, 6)],
        ]
    return table


def _required_beside(table, unit, scale):
    header = table.pick("Required cover", "Nominal cover", "Solldeckung", "Cover (design)")
    table.add_column(f"{header} ({unit})", [round(45 * scale, 6)] * len(table.rows), at=1)


def _required_under_the_plain_name(table, unit, scale):
    table.header[1] = f"{table.pick('Reading', 'Found', 'Mitattu')} ({unit})"
    table.add_column(f"Cover ({unit})", [round(50 * scale, 6)] * len(table.rows), at=1)


def _scale_in_the_header(table, unit, scale):
    table.header[1] = table.pick(
        "Cover (1/10 mm)", "Cover in 0.1 mm", "Cover (mm x10)", "Cover, tenths (mm)"
    )
    for row, cover in zip(table.rows, table.truth, strict=True):
        row[1] = 10 * cover


def _in_other_unit(table, unit, rows):
    other, scale = ("cm", 0.1) if unit == "mm" else ("mm", 1)
    for row, cover in list(zip(table.rows, table.truth, strict=True))[rows]:
        row[1] = round(cover * scale, 6)
    return other


def _second_block(table, unit, scale):
    other, header = _in_other_unit(table, unit, slice(3, None)), list(table.header)
    header[1] = f"Cover ({other})"
    table.rows[3:3] = table.pick([header], [[], header], [[f"Readings in {other}"]])


def _column_of_units(table, unit, scale):
    other = _in_other_unit(table, unit, slice(3, None))
    table.header[1], table.options = "Cover", table.pick({}, {"unit": unit})
    units = [unit] * 3 + [other] * (len(table.rows) - 3)
    table.add_column(table.pick("Unit", "Einheit", "Yksikkö", ""), units, at=2)


def _unit_in_the_format(table, unit, scale):
    table.suffix = (1, _in_other_unit(table, unit, slice(None)))
    table.header[1], table.options = "Cover", {"unit": unit}


def _rows_that_do_not_count(table, unit, scale):
    table.rows.insert(2, ["X1", round(95 * scale, 6), *table.rows[0][2:]])
    if table.sometimes(0.5):
        table.struck.append(table.rows[2])
        return
    header, good, bad = table.pick(
        ("Status", "ok", "rejected"), ("Valid", "yes", "no"), ("Type", "cover", "carbonation")
    )
    table.add_column(header, [bad if n == 2 else good for n in range(len(table.rows))])


def _classes(table, unit, scale):
    classes, counts = np.arange(30, 65, 5), table.random.integers(1, 9, 7)
    table.header = [f"Cover ({unit})", table.pick("Count", "Frequency", "Anzahl", "n", "Lukumäärä")]
    table.rows = [
        [round(x * scale, 6), n] for x, n in zip(classes.tolist(), counts.tolist(), strict=True)
    ]
    table.truth = np.repeat(classes, counts).tolist()


def _limit_below(table, unit, scale):
    table.below.append(
        [table.pick("Required", "Sollwert", "Nominal", "Design"), round(45 * scale, 6)]
    )


def _other_readings_under_a_title(table, unit, scale):
    table.header[1] = f"Reading ({unit})"
    table.below += [
        [],
        ["Carbonation depth"],
        list(table.header),
        ["P1", 12 * scale],
        ["P2", 9 * scale],
    ]


def _other_table_below(table, unit, scale):
    table.below += [
        [],
        ["Core", table.pick("Strength (MPa)", "Carbonation (mm)")],
        ["C1", 41],
        ["C2", 38],
    ]


SURVEY_TRAPS = (
    *(_required_beside, _required_under_the_plain_name, _scale_in_the_header, _second_block),
    *(_column_of_units, _unit_in_the_format, _rows_that_do_not_count, _classes, _limit_below),
    *(_other_table_below, _other_readings_under_a_title),
)


def profiles(random, trap):
    """The truth is each reading's depth in mm, and its chloride in % of binder."""
    depths, truth = np.arange(5, 10 * random.integers(4, 7), 10).tolist(), []
    for _ in range(cores := random.integers(1, 4)):
        chloride = random.uniform(1.5, 4) * erfc(np.array(depths) / random.uniform(30, 60))
        truth += zip(depths, chloride.round(2).tolist(), strict=True)
    table = Table(random, [], [[] for _ in truth], truth, options={"age": "20 yr"})
    table.add_column(
        table.pick("Core", "core ID", "Sample"), [f"K{n}" for n in range(cores) for _ in depths]
    )
    unit, scale = table.pick(("mm", 1), ("cm", 0.1))
    name = table.pick(
        "Depth", "Mid depth", "Tiefe", "Profondeur", "Distance from surface", "Syvyys"
    )
    ranges = table.sometimes()
    cells = [
        f"{(x - 5) * scale:g} to {(x + 5) * scale:g}" if ranges else x * scale for x, _ in truth
    ]
    table.add_column(table.with_unit(name, unit), cells)
    header, factor = table.pick(
        *(
            (f"{n} ({u})", 1)
            for n in ("Chloride", "Cl", "Total Cl⁻", "Chloridgehalt", "Pitoisuus")
            for u in BINDER
        ),
        *(("Chloride by mass of cement (mg/g)", 10), ("Cl (g/kg cement)", 10)),
        *(("Chloride (ppm of binder)", 1e4), ("Cl % by weight of cement", 1)),
    )
    table.add_column(header, [round(y * factor, 6) for _, y in truth])
    for other, cells in (
        ("Moisture (%)", table.numbers(2, 6, 1)),
        ("pH", table.numbers(11, 13, 1)),
        ("Sulfate (%binder)", table.numbers(2, 4, 2)),
        ("Slice thickness (mm)", [10] * len(truth)),
    ):
        if table.sometimes(0.2):
            table.add_column(other, cells)
    if trap:
        table.pick(*PROFILE_TRAPS)(table)
    return table


BINDER = (
    "%binder",
    "% w/w cement",
    "% of cementitious",
    "g/100 g cement",
    "M.-%/Z",
    "wt% of the cement",
)


def _set_column(table, at, header, cells):
    table.header[at] = header
    for row, cell in zip(table.rows, cells, strict=True):
        row[at] = round(cell, 6)


def _salt(table):
    header = table.pick("NaCl (%binder)", "Salt content (%binder)", "Cl as NaCl (%binder)")
    _set_column(table, 2, header, [y / 0.6066 for _, y in table.truth])


def _scaled_chloride(table):
    header = table.pick("Chloride in 0.01 %binder", "Cl x100 (%binder)", "Cl (1/100 %binder)")
    _set_column(table, 2, header, [100 * y for _, y in table.truth])


def _only_the_wrong_column_has_a_unit(table):
    _set_column(table, 2, table.pick("Total Cl", "Pitoisuus"), [y for _, y in table.truth])
    table.add_column(table.pick("Moisture (%)", "Kosteus (%)"), table.numbers(2, 6, 1))
    table.options["unit"] = "%binder"


def _ends_of_slices(table):
    _set_column(table, 1, table.pick("Depth (mm)", "From (mm)"), [x - 3 for x, _ in table.truth])
    table.add_column(table.pick("", "To (mm)", "Loppu (mm)"), [x + 3 for x, _ in table.truth], at=2)


def _one_end_of_each_slice(table):
    _set_column(table, 1, "Depth to (mm)", [x + 5 for x, _ in table.truth])


def _block_in_other_units(table):
    _set_column(table, 1, "Depth (mm)", [x for x, _ in table.truth])
    _set_column(table, 2, "Cl (%binder)", [y for _, y in table.truth])
    at, other = table.pick((1, "Depth (cm)"), (2, "Cl (g/kg cement)"))
    header, extra = (
        list(table.header),
        [["K9", x, y, *table.rows[0][3:]] for x, y in table.truth[:3]],
    )
    header[at] = other
    for row in extra:
        row[at] = round(row[at] * (0.1 if at == 1 else 10), 6)
    table.rows += [[], header, *extra]
    table.truth = table.truth + table.truth[:3]


def _basis_in_a_note(table):
    _set_column(table, 2, "Cl (mg/g)", [10 * y for _, y in table.truth])
    table.pick(table.above, table.below).append(["Chloride is given by mass of cement"])


def _struck_reading(table):
    table.rows.insert(2, ["K0", 20, 9.9, *table.rows[0][3:]])
    table.struck.append(table.rows[2])


PROFILE_TRAPS = (
    *(_salt, _scaled_chloride, _only_the_wrong_column_has_a_unit, _ends_of_slices),
    *(_one_end_of_each_slice, _block_in_other_units, _basis_in_a_note, _struck_reading),
)


def weather(random, trap):
    """The truth is twelve means in °C, January first."""
    means = (10 - 9 * np.cos(np.arange(12) * np.pi / 6) + random.normal(0, 0.5, 12)).round(1)
    months = np.roll(np.arange(12), random.integers(12)).tolist()
    table = Table(random, [], [[] for _ in months], means.tolist(), options={"date": "When"})
    names = MONTHS[table.pick(*MONTHS)].split()
    form = table.pick(
        "{name}",
        "{name} 2023",
        "15-{name}-23",
        "{n:02}/2023",
        "2023-{n:02}",
        "15.{n}.2023",
        "{n}/15/2023",
        "{n}",
    )
    table.add_column("When", [form.format(name=names[m], n=m + 1) for m in months])
    name = table.pick("Temperature", "Mean temperature", "Air temp", "Temperatur", "Tmean")
    unit = table.pick("degC", "°C", "C", "deg. C", "degrees C", "F", "°F")
    cells = [round(means[m] * 1.8 + 32 if "F" in unit else means[m], 6) for m in months]
    table.add_column(f"{name} ({unit})", cells)
    if table.sometimes():
        table.add_column("Rain (mm)", table.numbers(20, 120))
    if trap and table.sometimes(0.5):
        table.add_column(
            f"{table.pick('Max temperature', 'Tmin', 'Dew point')} ({unit})",
            [x + 5 for x in cells],
            at=1,
        )
    elif trap:
        _set_column(table, 1, "Temperature (0.1 °C)", [10 * means[m] for m in months])
    return table


def portfolio(random, trap):
    """The truth is each structure's mean cover in mm."""
    covers = random.integers(30, 80, random.integers(3, 9)).tolist()
    names = [name.title() for name in random.permutation(MEMBERS.split())[: len(covers)]]
    table = Table(random, [], [[] for _ in covers], dict(zip(names, covers, strict=True)))
    table.add_column(table.pick("Structure", "Name", "Bauwerk"), names)
    unit, scale = table.pick(("mm", 1), ("cm", 0.1))
    name = table.pick("cover.mean", "Cover mean", "COVER_MEAN")
    table.add_column(table.with_unit(name, unit), [round(x * scale, 6) for x in covers])
    if table.sometimes():
        table.add_column("Cover (source)", [table.pick("drawing", "meter") for _ in covers])
    if table.sometimes():
        table.add_column("Owner", [table.pick("Port", "County") for _ in covers])
    kind = trap and table.pick("words", "block", "struck", "scale")
    if kind == "words":
        table.header[1] = f"{table.pick('Mean concrete cover', 'Betondeckung')} ({unit})"
        table.add_column("cover.cv", [0.2] * len(covers))
    elif kind == "block":
        table.rows += [[table.header[0], "cover.mean (in)"], ["Lock", 2]]
        table.truth["Lock"] = 50.8
    elif kind == "struck":
        table.rows.insert(1, ["Demolished", 20 * scale, *table.rows[0][2:]])
        table.struck.append(table.rows[1])
    elif kind == "scale":
        _set_column(table, 1, "cover.mean (1/10 mm)", [10 * x for x in covers])
    return table


def saved(table, folder):
    """With titles, remarks and notes, in any format that can hold it."""
    if table.sometimes():
        width = len(table.header)
        table.header.append(table.pick("Remarks", "Notes", "Bemerkung"))
        for row in (row for row in table.rows if len(row) == width and table.sometimes()):
            row.append(table.pick(*REMARKS))
    titles = [["Harbour bridge, survey of May"], ["Date", "2020-05-01"], []]
    notes = [[], [table.pick("Note: measured by the county", "* see the annex for photographs")]]
    rows = titles[: table.random.integers(4)] + table.above + [table.header, *table.rows]
    rows += table.below + (notes if table.sometimes() else [])
    books = ("xlsx", "xls", "ods")
    kind = table.pick(
        *books, *(() if table.struck or table.suffix else ("csv", "csv", "csv", "aligned"))
    )
    WRITERS[kind](table, rows, path := folder / f"table.{kind}")
    return path, rows
