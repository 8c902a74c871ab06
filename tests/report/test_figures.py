"""The figures in the workbook and the PDF, against hand calculations and the result."""

import re

import pytest

from tests.engine import assert_within_error
from tests.report.cases import estimate

INDICES = {
    "eens_mwh": ("EENS", " (MWh/year)"),
    "eic": ("EIC", " (USD/year)"),
    "lole_h": ("LOLE", " (h/year)"),
    "eflc_per_year": ("EFLC", " (per year)"),
    "plc": ("PLC", ""),
    "edns_mw": ("EDNS", " (MW)"),
    "iear_per_kwh": ("IEAR", " (USD/kWh)"),
}


def read(row, title, unit=" (USD/year)"):
    value = row[title + unit]
    return None if value is None else estimate(value, row[f"{title}, standard error{unit}"])


def same(found):
    """A workbook holds 16 digits."""
    return found and pytest.approx(found, rel=1e-14)


def money(rows, *titles):
    return [pytest.approx([row[f"{title} (USD/year)"] for title in titles]) for row in rows]


def test_the_ranking_sheet_by_hand(divided):
    rows = divided.rows("Ranking")
    assert [(row["Rank"], row["Alternative"]) for row in rows] == [(1, "base"), (2, "P")]
    assert money(rows, "Mean regret", "Worst regret", "Worst weighted regret") == [
        [500_800, 2_504_000, 500_800],
        [800_000, 1_000_000, 800_000],
    ]
    assert money(rows, "Investment", "Saving", "Net saving", "Behind the first") == [
        [0, 0, 0, 0],
        [1_000_000, 700_800, -299_200, 299_200],
    ]
    assert [row["Benefit-cost ratio"] for row in rows] == [None, pytest.approx(0.7008)]


def test_the_cost_sheets_by_hand(divided):
    """Operation is 4,380,000 * (0.8 * 0.6 + 0.2) = 2,978,400."""
    terms = "Investment", "Operation", "Restrictions", "Total"
    assert money(divided.rows("Expected costs"), *terms) == [
        [0, 2_978_400, 700_800, 3_679_200],
        [1_000_000, 2_978_400, 0, 3_978_400],
    ]
    assert money(divided.rows("Cost changes"), *terms) == [[1_000_000, 0, -700_800, 299_200]]
    assert money(divided.rows("Regret"), "low", "high") == [[0, 2_504_000], [1_000_000, 0]]


def test_the_tables_and_heat_map_of_the_pdf_by_hand(divided):
    for row in (
        "1 base 500,800 2,504,000 500,800 – > 99.9 %",
        "2 P 800,000 1,000,000 800,000 0.70 < 1 %",
        "P 1,000,000 0 0 −700,800 0 299,200",
        "base 0 0 2,978,400 700,800 0 3,679,200",
    ):
        assert row in divided.text
    heat_map = divided.text.split("Figure 3.")[1].split("Darker is worse")[0]
    assert re.search(r"high ?low ?base \(build nothing\) ?P ?2\.50 ?0 ?0 ?1\.00", heat_map)
    assert "million USD/year" in heat_map


def test_the_pdf_opens_with_the_recommendation_and_keeps_its_order(sampled):
    assert re.search("ecommendation: build P .* Why Of the 3 choices", sampled.pages[0])
    body = " ".join(sampled.pages[1:])
    titles = "1 Ranking", "3 The network", "4 Cost breakdown", "7 Inputs", "9 Method", "10 Limits"
    places = [body.rindex(title) for title in titles]
    assert places == sorted(places)


def test_warnings_are_on_the_first_page_and_the_first_sheet(winner):
    report = winner.copy()
    report.content["warnings"] = [f"Doubt {number}: {'very ' * 60}grave." for number in range(9)]
    assert "Doubt 0" in report.pages[0]
    assert re.search(r"More warnings, listed in the record of the run: \d", report.pages[0])
    assert "Doubt 8" in report.text
    summary = [row[1] for row in report.book.worksheets[0].values]
    assert set(report.content["warnings"]) <= set(summary)


def test_every_cell_and_bus_of_a_ranking_is_in_the_workbook(sampled):
    rows = {row["Alternative"]: row for row in sampled.rows("By scenario")}
    assert rows.keys() == {"base", "P", "Q"}
    titles = INDICES | {"eic": ("Interruptions",), "total": ("Total",), "regret": ("Regret",)}
    for cell in sampled.content["cells"]:
        for key, title in titles.items():
            assert read(rows[cell["alternative"]], *title) == same(cell[key])
    buses = sampled.rows("Buses")
    assert len(buses) == 3 * 2
    for row in buses:
        found = sampled.content["buses_by_alternative"][row["Alternative"]][row["Bus"]]
        for key, title in INDICES.items():
            assert read(row, *title) == same(found[key])


def test_a_sampled_saving_comes_with_its_error(sampled):
    change = read(sampled.rows("Cost changes")[0], "Interruptions")
    assert_within_error(change, -995_450)
    # Two outages a year, each of exponential length: sqrt(2 * 2 * 10² / 2,000) * 50 * 1,000.
    assert change["stderr"] == pytest.approx(22_400, rel=0.2)


def test_the_indices_of_one_system_are_in_the_workbook(one_line):
    rows = {row["Index"]: read(row, "Value", "") for row in one_line.rows("System")}
    assert rows == {INDICES[key][0]: same(v) for key, v in one_line.content["system"].items()}
    assert_within_error(rows["EENS"], 997.7)


def test_the_pdf_gives_an_index_with_its_95_per_cent_interval(one_line):
    report = one_line.copy()
    report.content["system"]["eens_mwh"] = estimate(1003.7, 22)  # the margin is 43.1
    assert "Energy not supplied: 1,000 ± 40 MWh a year" in report.pages[0]
    assert "EENS Expected energy not supplied MWh/year 1,000 960 to 1,050" in report.pages[1]


def test_a_table_taller_than_a_page_goes_on_to_the_next(winner):
    report = winner.copy()
    (project,) = report.content["projects"]
    names = [f"Row{number} {'of many words ' * 30}" for number in range(12)]
    report.content["projects"] = [project | {"project": name} for name in names]
    first, last = (next(p for p in report.pages if row in p) for row in ("Row0", "Row11"))
    assert first != last


def test_each_file_names_its_run(divided):
    stamp = f"inputs {divided.content['run']['inputs_hash'][:12]} · seed 1 · 100 simulated years"
    assert all(stamp in page for page in divided.pages)
    assert stamp in divided.book["Summary"]["A2"].value
