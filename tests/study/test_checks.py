"""Each fault gives one finding, at its cell."""

import pytest

from planner.study.build import study_from_rows
from tests.study.small import changed, only_error, only_finding, small_rows, table, with_sheets

DAMAGE = "sector duration_min cost_per_kw"
HOMES = table(DAMAGE, ("homes", 1, 0.1), ("homes", 60, 2))


def mixed(*shares, damage=HOMES):
    shares = shares or [(2, "homes", 100)]
    return with_sheets(damage=damage, sector_mix=table("bus sector share_pct", *shares))


def hourly(*values, name="load"):
    return with_sheets(profiles=table(f"hour {name}", *enumerate(values, start=1)))


def odds(*probabilities):
    return with_sheets(scenarios=table("scenario probability", *enumerate(probabilities)))


def plans(*rows):
    return with_sheets(alternatives=table("alternative projects", *rows))


def with_row(sheet, **cells):
    rows = small_rows()
    rows[sheet].append(cells)
    return rows


def renamed(sheet, header, to):
    rows = small_rows()
    for row in rows[sheet]:
        row[to] = row.pop(header)
    return rows


def settings(*rows):
    return with_sheets(settings=table("key value", *rows))


UNPRICED = with_sheets(buses=table("bus peak_mw", (1, 0), (2, 5), ("Norte", 5)))
BLOCKS = table("block fraction_of_peak hours", ("high", 1, 760), ("low", "60%", 8000))

ERRORS = [
    (with_sheets(buses=[]), "required sheet buses"),
    (with_sheets(generators=[]), "required sheet generators"),
    (with_sheets(Buses=[]), "are the same sheet"),
    (with_sheets(buses=table("bus", [1], [2], ["Norte"])), "No bus has any load"),
    (with_row("buses", bus="2.0"), 'A5): bus "2" is repeated: it is also in cell A3'),
    (with_row("buses", peak_mw=80.5), "A5): bus is blank"),
    (with_row("buses", bus="Total system", peak_mw=80.5), "A5): The row"),
    (with_row("generators", unit="Total", bus=2, pmax_mw=100), "looks like a row of totals"),
    (changed("buses", 2, bus="#REF!"), "A4): The cell holds the error"),
    (changed("buses", 1, **{"Peak MW": 3}), "D1): The column peak_mw appears twice"),
    (renamed("branches", "x_pu", "xpu"), 'x_pu is missing. If "xpu" is that column'),
    (renamed("buses", "bus", "node"), "column bus is missing"),
    (changed("generators", 0, bus=9), 'B2): "9" is not in the column bus of the sheet buses'),
    (changed("generators", 0, bus="norte"), 'Did you mean "Norte"?'),
    (changed("generators", 0, mttr_h=None), "E2): mttf_h is 950, but mttr_h is blank"),
    (changed("generators", 0, mttf_h=None), "D2): mttr_h is 50, but mttf_h is blank"),
    (changed("generators", 0, mttr_h=0), 'E2): mttr_h cannot be "0"'),
    (changed("generators", 0, pmin_mw=61), "F2): pmin_mw (61) is above pmax_mw (60)"),
    (changed("generators", 0, option="a;b"), "one option only"),
    (changed("generators", 0, profile="wind"), 'no filled column "wind"'),
    (changed("branches", 0, to_bus=1), 'C2): The branch starts and ends at bus "1"'),
    (changed("branches", 0, x_pu=0), "D2): x_pu is 0"),
    (changed("branches", 0, r_pu=-0.1), 'r_pu cannot be "-0.1"'),
    (changed("branches", 0, rating_mw=0), "a number above 0, or else: unlimited"),
    (changed("branches", 0, rating_mw=None), "E2): rating_mw is blank. Type a number above 0, or"),
    (changed("branches", 0, emergency_rating_mw=99), "I2): rating_mw (100) is above emergency"),
    (changed("branches", 0, repair_h=0), "implies an unavailability of 0 %"),
    (changed("branches", 0, repair_h=None), "G2): failures_per_year is 1"),
    (changed("branches", 2, project="Q"), 'H4): "Q" is not in the column project'),
    (with_sheets(branches=[]), "several buses and no branches"),
    (with_sheets(projects=[]), "the sheet projects is missing"),
    (changed("projects", 0, life_years=None), "needs capex and life_years, or else annual_cost"),
    (plans(("A", "P,Q")), "Separate the names with semicolons"),
    (plans(("Base", "P")), "A2): The name base is reserved"),
    (changed("buses", 2, voll_per_mwh=None), 'C4): Interruptions at bus "Norte" have no price'),
    (mixed(damage=HOMES[:1]), "only one duration"),
    (mixed(damage=[*HOMES, HOMES[0]]), 'B4): sector + duration_min "homes + 1" is repeated'),
    (mixed(damage=HOMES + table(DAMAGE, ("homes", 240, 1))), "C4): cost_per_kw falls from 2"),
    (mixed((2, "mines", 100)), '"mines" is not in the column sector'),
    (mixed((2, "homes", 0)), "add up to 0 %"),
    (hourly(50, 80.5), 'B3): The profile "load" reaches 80.5'),
    (hourly(0.5, None, 0.5), "B3): load is blank"),
    (hourly(*[1] * 8785), "A8786): The profiles have 8,785 rows"),
    (with_sheets(profiles=table("hour load", (1, 1), (3, 1))), "A3): Hour 2 is missing"),
    (with_sheets(profiles=table("hour load", (2, 1), (3, 1))), "A2): Hour 1 is missing"),
    (hourly(1, name="mine") | {"buses": changed("buses", 1, profile="mine")["buses"]}, ": Norte."),
    (odds(0.5, 0.4), "B2): The probabilities add up to 0.9."),
    (odds(1, None), "B3): probability is blank"),
    (odds("20%", 80), "add up to 80.2"),
    (with_sheets(scenarios=table("scenario options", ("S", "gas"))), '"gas" is not in the column'),
    (settings(("sead", 1)), 'A2): There is no setting "sead". Did you mean "seed"?'),
    (settings(("seed", 1), ("Seed", 2)), "A3): key"),
    (settings((None, 1)), "has no key"),
    (settings(("format_version", 2), ("future", 1)), "Install a newer version"),
    (settings(("load", "profile")), "no filled column load"),
    (settings(("load", "blocks")), "load_blocks is missing"),
    (settings(("shedding", "priority")), "no load bus has a priority"),
    (UNPRICED | {"settings": table("key value", ("shedding", "cost"))}, "have no price"),
    (settings(("damage_pricing", "state")) | hourly(1), "B2): damage_pricing = state needs"),
    (with_sheets(branches=[], settings=table("key setting", ("network", "none"))), "column value"),
]

FINDINGS = [
    (with_sheets(remarks=[{"a": 1}]), 'Note: "remarks" is not a known sheet'),
    (with_sheets(scenario=[{"a": 1}]), 'Warning: "scenario" is not a known sheet'),
    (
        with_sheets(project=[{"a": 1}]),
        'Note: "project" is not a known sheet, and is ignored. The n',
    ),
    (changed("generators", 0, maintenance_weeks=2), "Note (sheet generators, cell F1)"),
    (changed("branches", 0, transients_per_year=2), "meant to be transient_per_year"),
    (changed("branches", 2, failures_per_year=None, repair_h=None), "never fail while others do"),
    (changed("buses", 0, **{"shunt_mvar (kvar)": 2}), "meant to be shunt_mvar"),
    (with_row("buses", bus="TOTAL", peak_mw=80.5), 'Note (sheet buses, cell A5): The row "TOTAL"'),
    (with_row("generators", unit="Fuente: informe anual"), "taken for a remark"),
    (with_row("buses", bus=9), "Note (sheet buses, cell A5): These buses have no load, unit or"),
    (with_row("buses", bus=9, peak_mw=4, voll_per_mwh=900), "shed all their 4.0 MW: 9."),
    (changed("generators", 0, cost_per_mwh=20), "so they run for free: G2."),
    (changed("generators", 0, mttf_h=50, mttr_h=950), "out 95 % of the time"),
    (changed("generators", 0, option="gas"), "No scenario takes these options"),
    (changed("branches", 0, failures_per_year=None), "no permanent outages"),
    (changed("projects", 0, annual_cost=9), "Note (sheet projects, cell D2): annual_cost is given"),
    (with_row("projects", project="Q", annual_cost=9), '"Q" costs money but builds nothing'),
    (plans(("base", None)), 'No alternative builds the project "P"'),
    (plans(("A", "P"), ("B", "P;")), '"B" builds the same as "A"'),
    (with_sheets(damage=HOMES), "damage functions are not used"),
    (mixed((2, "homes", 60)), "add up to 60 %. They are scaled"),
    (hourly(*[1] * 168), "cut short after 24"),
    (hourly(1.2), "Warning (sheet profiles, cell B2)"),
    (hourly(1) | {"load_blocks": BLOCKS}, "the blocks are not used"),
    (with_sheets(load_blocks=BLOCKS[:1]), "add up to 760 hours"),
    (odds(25, 75), "Note (sheet scenarios, cell B2): The probabilities add up to 100"),
    (odds(0.333, 0.333, 0.333), "scaled to add up to 1"),
    (with_sheets(scenarios=table("scenario load_scale", ("S", "5%"))), "every load by 0.05"),
    (
        with_sheets(scenarios=table("scenario", ["S"], ["to be agreed with finance"])),
        "stands alone",
    ),
    (with_sheets(settings=table("key value default", ("seed", None, 5))), "is never read"),
]


@pytest.mark.parametrize(("rows", "words"), ERRORS, ids=[words for _, words in ERRORS])
def test_errors(rows, words):
    assert words in only_error(rows)


@pytest.mark.parametrize(("rows", "words"), FINDINGS, ids=[words for _, words in FINDINGS])
def test_warnings_and_notes(rows, words):
    assert words in only_finding(rows)


@pytest.mark.parametrize(
    "rows",
    [
        changed("branches", 0, x_pu=-0.02),
        changed("generators", 0, pmax_mw=0),
        changed("generators", 0, unit="Total Austral"),
        changed("projects", 0, capex=None, life_years=None, annual_cost=5),
        plans(("Total", "P")),
        with_sheets(profiles=table("hour load", (0, 1), (1, 1))),
        renamed("buses", "peak_mw", " Peak_MW (MW) *"),
    ],
)
def test_what_is_unusual_but_right_passes_in_silence(rows):
    assert study_from_rows(rows).findings == ()


def test_a_study_in_which_nothing_can_fail_gets_a_warning():
    rows = with_sheets(generators=table("unit bus pmax_mw", ("G", 1, 100)))
    assert study_from_rows(rows).findings == ()
    assert "Nothing in this study can fail" in only_finding(rows, network="none")


def test_lost_load_priced_per_kwh_gets_a_warning():
    rows = with_sheets(generators=table("unit bus pmax_mw cost_per_mwh", ("G", 1, 100, 40)))
    assert "not per kWh" in only_finding(rows, voll_per_mwh=5)


def test_shares_are_scaled_to_100():
    damage = HOMES + table(DAMAGE, ("mines", 60, 9), ("mines", 1, 3))
    study = study_from_rows(mixed((2, "mines", 30), (2, "homes", 10), damage=damage))
    assert [(row.sector, row.share_pct) for row in study.sector_mix] == [
        ("homes", 25),
        ("mines", 75),
    ]
    assert [point.duration_min for point in study.damage] == [1, 60, 1, 60]


@pytest.mark.parametrize(
    ("typed", "read"),
    [((25, 75), [0.25, 0.75]), (("25%", "75%"), [0.25, 0.75]), ((None, None), [0.5, 0.5])],
)
def test_probabilities_add_up_to_1(typed, read):
    assert [row.probability for row in study_from_rows(odds(*typed)).scenarios] == read


def test_the_default_load_model():
    wind = hourly(0.3, name="Wind") | {
        "generators": changed("generators", 0, profile="WIND")["generators"]
    }
    assert study_from_rows(hourly(1)).settings.load == "profile"
    assert study_from_rows(wind).settings.load == "profile"
    assert study_from_rows(wind).profiles == {"wind": (0.3,)}
    assert study_from_rows(wind | {"load_blocks": BLOCKS}).settings.load == "blocks"
    assert study_from_rows(hourly(1), load="peak", damage_pricing="state").settings.load == "peak"


def test_a_profile_that_the_load_does_not_follow_gets_a_warning():
    study = study_from_rows(hourly(0.5, name="demanda"))
    assert study.settings.load == "peak"
    assert "Warning (sheet profiles): The sheet profiles is filled" in study.findings[0].render()
