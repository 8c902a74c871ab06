"""The parts that make the PDF a filing. The sums are worked out in `cases.py`."""

import json

import pytest
from PIL import Image

from planner.report import maps, switching
from planner.report.assumptions import assumed, method, settings
from planner.report.phrases import say
from planner.study.settings import SETTINGS
from tests.engine import line
from tests.report.cases import Written, congested, estimate, plain, ranked


@pytest.fixture(scope="module")
def dressed(tmp_path_factory):
    """Made from the JSON alone, once the logo's file is gone."""
    logo = tmp_path_factory.mktemp("filing") / "logo.png"
    Image.new("RGB", (90, 30), "green").save(logo)
    looks = {"organisation": "Red Sur", "filing_reference": "EXP-7", "report_date": "1/5/2030"}
    looks |= {"logo": str(logo), "paper": "letter", "language": "es", "number_format": "comma"}
    content = ranked(congested(1_000_000), simulated_years=100, **looks).content
    logo.unlink()
    return Written(json.loads(json.dumps(content)))


def test_the_title_block_and_the_logo_come_from_the_results_alone(dressed):
    first = dressed.pdf.pages[0]
    assert [picture.image.size for picture in first.images] == [(90, 30)]
    assert (first.mediabox.width, first.mediabox.height) == (612, 792)
    assert all(words in dressed.pages[0] for words in ("Red Sur", "Fecha del informe: 1/5/2030"))
    assert all("EXP-7" in page for page in dressed.pages)


def test_sentences_tables_and_charts_take_the_number_format(dressed):
    assert "2,50 millones de USD" in dressed.pages[0]
    assert "2 base 2.504.000" in dressed.pages[1]
    assert " 0,5 " in dressed.pages[0].split("Ahorro neto de las mejores")[1]


def test_the_first_page_says_what_to_build_and_what_would_change_it(winner, divided):
    assert winner.points["What to build"] == "P: a branch between buses A and B."
    assert winner.points["What would change it"] == (
        "The choice turns to building nothing if every project costs 3.5 times as much, or if "
        "generation costs 71 % less."  # 1 - 1 / 3.504
    )
    assert "What to build" not in divided.points
    assert "of high goes from 20.0 % to 28.5 %" in divided.points["What would change it"]


def test_a_close_call_does_not_say_what_to_build(sampled):
    report = sampled.copy()
    report.content |= {"too_close_to_call": True, "contenders": ["P", "Q"]}
    assert "What to build" not in report.points
    assert report.points["In the lead"] == "P: a branch between buses A and B."


def test_an_appraisal_says_when_to_build_and_for_how_much(appraisal):
    report = appraisal.copy()
    report.content["alternatives"][0] |= {"projects": ["P", "Q"], "capex": 2.5e6}
    for project, year in zip(report.content["projects"], (2035, 2031), strict=True):
        project["in_service_year"] = year
    assert report.points["What to build"] == (
        "Q (for 2031): a branch between buses A and B; "
        "P (for 2035): a branch between buses A and B. The cost to build is 2.50 million USD."
    )


def test_years_without_a_calendar_are_counted(appraisal):
    report = appraisal.copy()
    report.content["horizon"] |= {"first_year": 1, "last_year": 30}
    assert "in present value over 30 years." in report.points["Why"]


def test_the_first_page_tells_an_interrupted_run_from_a_short_one(sampled):
    report = sampled.copy()
    report.content["run"] |= {"converged": False, "interrupted": True}
    assert "interrupted after 2,000 simulated years" in report.points["How sure"]


def test_parallel_projects_are_described_together(sampled):
    assert str(maps.works(sampled.content, "P", "Q")) == "2 branches between buses A and B"


def test_the_assumptions_name_only_the_pricing_and_outages_that_were_used(winner):
    def said(**changes):
        points = assumed(winner.content | changes, priced=True)
        return {str(point.topic): str(point.statement) for point in points}

    assert "value of lost load" in said()["Interruption cost"]
    assert "rationing" in said(unserved_pricing="stepped")["Interruption cost"]
    assert "No existing branch has momentary outages" in said()["Outages"]
    assert "omentary" not in said(network=None)["Outages"]


def test_a_switch_has_only_the_digits_of_its_error_and_a_close_call_is_named():
    row = {"parameter": "capex_factor", "scenario": None, "value": 1.0}
    row["switches"] = [{"value": estimate(0.6312, 0.03), "to": "Q"}]
    said = switching.point({"too_close_to_call": True}, [row], "P").statement
    assert plain(str(said)) == (
        "More simulated years alone could change it. "
        "The choice turns to Q if every project costs 37 ± 6 % less."
    )


def test_an_uprate_names_what_it_retires():
    sheets = congested(1000)
    sheets["branches"][1] = line("M", "A", "B", 60, project="P", replaces="L")
    built = maps.works(ranked(sheets, simulated_years=10).content, "P")
    assert str(built) == "a branch between buses A and B and the retirement of L"


def shown(report):
    rows = settings.table(report.content).rows
    return {key: (plain(say(value, "en")), str(default)) for key, value, default, _ in rows}


def test_only_settings_that_bear_on_the_run_are_shown_with_their_defaults(
    winner, one_line, appraisal
):
    assert shown(winner)["discount_rate_pct"] == ("10 %", "yes")
    assert shown(winner)["voll_per_mwh"] == ("1,000 USD/MWh", "no")
    assert {"vmin_pu", "plans", "horizon_years", "max_years", "workers"}.isdisjoint(shown(winner))
    assert "discount_rate_pct" not in shown(one_line)
    assert shown(appraisal)["horizon_years"] == ("10", "no")


def test_every_rule_names_a_real_setting(winner):
    assert {key for _, keys in settings._rules(winner.content) for key in keys.split()} <= {
        *SETTINGS
    }


def test_the_limits_follow_the_run(winner, one_line, appraisal):
    def topics(report):
        return {str(point.topic) for point in method.limits(report.content)}

    assert {"One year", "Peak load"} <= topics(winner)
    assert "One year" not in topics(one_line) | topics(appraisal)


def test_a_run_without_a_history_still_gives_its_intervals(sampled):
    report = sampled.copy()
    report.content["convergence"] = report.content["convergence"][-1:]
    report.content["ranking"][0]["net_saving"] = estimate(30_000, 20_000)
    assert "too short to draw how its estimates settled" in report.text
    assert "Net saving of P USD/year 30,000 −10,000 to 70,000" in report.text


def test_a_crowded_opening_keeps_to_its_page(divided):
    report, long = divided.copy(), "A line with a very long name indeed, " * 4
    text = json.dumps(report.content).replace('"P"', f'"{long}"').replace('"high"', f'"H{long}"')
    report = Written(json.loads(text) | {"warnings": ["grave " * 80] * 5})
    assert "More warnings" in report.pages[0]
    assert "Contents" in report.pages[1]
