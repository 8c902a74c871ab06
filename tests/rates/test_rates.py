import datetime as dt
import random

import numpy as np
import openpyxl
import pytest

from planner.rates.estimates import estimate_rates
from planner.rates.evidence import Evidence
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from tests.study.small import refusal, small_rows

TWO_YEARS = {"first_day": dt.datetime(2021, 1, 1), "last_day": dt.datetime(2022, 12, 31)}
FIVE_FAILURES = [f"L1,2021-0{month}-01 00:00,2021-0{month}-01 12:00,minor" for month in range(1, 6)]


@pytest.fixture
def log(tmp_path):
    def save(*rows, header="element,start,end,class"):
        (tmp_path / "log.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return tmp_path / "log.csv"

    return save


def estimated(path, study=None, **choices):
    rates = estimate_rates(path, study, **TWO_YEARS | choices)
    return {row["outage_class"]: row for row in rates.rows}, str(rates.findings)


def test_an_element_with_enough_failures_keeps_its_own(log):
    maintenance = "L1,2022-01-01,2022-07-02 12:00,maintenance"  # half a year
    row = estimated(log(*FIVE_FAILURES, maintenance))[0]["L1"]
    years = 1.5 - 60 / 8760
    # From tables of chi-square: 3.247 and 20.483 with 10 degrees of freedom, 23.337 with 12.
    expected = {
        "failures_per_year": 5 / years,
        "rate_low": 3.247 / 2 / years,
        "rate_high": 23.337 / 2 / years,
        "repair_h": 12,
        "repair_low_h": 120 / 20.483,
        "repair_high_h": 120 / 3.247,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_thin_records_are_pooled_per_km_and_the_sheet_is_ready_to_use(log):
    rows = small_rows()
    for branch, length_km in zip(rows["branches"], (30, 70, 200), strict=True):
        branch |= {"length_km": length_km, "failures_per_year": None, "repair_h": None}
    rates = estimate_rates(log(*FIVE_FAILURES), study_from_rows(rows), **TWO_YEARS)
    study = study_from_rows(rows | {"outage_classes": rates.rows})
    per_km = 5 / (30 * (2 - 60 / 8760) + 70 * 2)
    own, never_failed, candidate = (branch.failures_per_year for branch in study.branches)
    assert (own, never_failed, candidate) == pytest.approx(
        (2.509, 70 * per_km, 200 * per_km), rel=1e-3
    )
    assert study.findings == ()


def test_overlapping_records_are_one_outage(log):
    rows, said = estimated(
        log(
            "L1,2021-03-01 00:00,2021-03-01 10:00,minor",
            "L1,2021-03-01 06:00,2021-03-01 20:00,major",
            "L1,2021-03-01 06:00,2021-03-01 20:00,major",
            "L1,2021-05-01,2021-05-09,maintenance",
            "L1,2021-05-02,2021-05-03,minor",
            "L1,2021-06-01 10:00,2021-06-01 10:01,minor",
        )
    )
    assert (rows["L1"]["failures_seen"], rows["L1"]["repair_h"]) == (1, 20)
    assert rows["L1"]["transient_per_year"] == rows["L1"]["failures_per_year"]
    assert said.count("overlaps") == 3


def test_a_repair_that_has_not_ended_adds_its_hours(log):
    rows, said = estimated(log("T,2021-01-01,2021-01-02,major", "T,2022-12-30,,major"))
    assert (rows["T"]["failures_seen"], rows["T"]["repair_h"]) == (2, 24 + 48)
    assert "has no end" in said


def test_day_and_month_are_settled_by_the_log_or_by_the_user(log):
    doubtful = "L1;01/02/2021 00:00;01/03/2021 00:00;Mayor"
    header = "Elemento;Inicio;Fin;Clase"
    assert "--dates dmy" in str(refusal(estimated, log(doubtful, header=header)))
    assert estimated(log(doubtful, header=header), order="mdy")[0]["L1"]["repair_h"] == 24
    settled = log(doubtful, "L1;13/05/2021;14/05/2021;mantenimiento", header=header)
    assert estimated(settled)[0]["L1"]["repair_h"] == 28 * 24


def test_dates_that_excel_may_have_swapped(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["element", "start", "end", "class"])
    workbook.active.append(["L1", dt.datetime(2021, 1, 2), "13/02/2021", "major"])
    workbook.save(tmp_path / "log.xlsx")
    assert "may have swapped" in str(refusal(estimated, tmp_path / "log.xlsx"))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("L1,2021-02-02,2021-02-01,minor", "cell C2): The outage ends before"),
        ("L1,soon,2021-02-01,minor", 'cell B2): "soon" is not a date'),
        ("L1,2021-02-01,2021-02-02,storm", "maintenance, minor, major"),
        ("L9,2021-02-01,2021-02-02,minor", '"L9" is not the name of'),
    ],
)
def test_faults_of_a_log(log, row, words):
    assert words in str(refusal(estimated, log(row), study_from_rows(small_rows())))


def test_the_interval_of_a_rate_covers_it_at_least_95_times_in_100():
    counts = np.random.default_rng(1).poisson(6, 2000)
    intervals = [Evidence(failures=int(count)).rate(3.0) for count in counts]
    assert 0.95 - 4 * 0.005 < np.mean([low <= 2 <= high for _, low, high in intervals]) < 0.995


def test_damaged_logs_end_in_rates_or_a_study_error(log):
    chance, outcomes = random.Random(4), set()
    text = "\n".join(
        [*FIVE_FAILURES, "L2,13/01/2021,,major", "L2,2021-01-01,2021-02-01,maintenance"]
    )
    for _ in range(200):
        cut = chance.randrange(len(text))
        damaged = (
            text[:cut]
            + chance.choice(["", "0", "9", ",", "\n", "+05", "Z"])
            + text[cut + chance.choice([1, 16]) :]
        )
        try:
            outcomes.add(type(estimate_rates(log(damaged))).__name__)
        except StudyError:
            outcomes.add("refused")
    assert outcomes == {"Rates", "refused"}
