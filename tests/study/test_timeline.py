import datetime as dt

import pytest

from planner.study.build import study_from_rows
from planner.study.moments import read_moment
from tests.study.small import only_error, with_sheets


def hours(count, start=dt.datetime(2024, 1, 1)):
    return [start + dt.timedelta(hours=hour) for hour in range(count)]


def shape(count):
    return tuple((hour % 97 + 1) / 100 for hour in range(count))


def stamped(stamps, header="time"):
    values = zip(stamps, shape(len(stamps)), strict=True)
    return with_sheets(profiles=[{header: stamp, "load": value} for stamp, value in values])


@pytest.mark.parametrize("header", ["hour", "Fecha"])
@pytest.mark.parametrize(
    "form", [None, "%Y-%m-%dT%H:%M:%SZ", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"]
)
def test_stamps_give_the_hours_in_any_order_of_rows(header, form):
    rows = stamped([stamp.strftime(form) if form else stamp for stamp in hours(120)], header)
    rows["profiles"].reverse()
    study = study_from_rows(rows)
    assert (study.profiles["load"], study.findings) == (shape(120), ())


def test_days_with_the_hour_beside_them():
    rows = stamped([stamp.date() for stamp in hours(120)], "date")
    for number, row in enumerate(rows["profiles"]):
        row["hour"] = number % 24 + 1
    assert study_from_rows(rows).profiles["load"] == shape(120)


def test_a_leap_year_in_local_time():
    summer = dt.datetime(2024, 3, 31, 2), dt.datetime(2024, 10, 27, 2)
    local = [stamp + dt.timedelta(hours=summer[0] <= stamp < summer[1]) for stamp in hours(8784)]
    study = study_from_rows(stamped(local))
    assert study.profiles["load"] == shape(8784)
    assert [finding.severity for finding in study.findings] == ["note", "note"]


def test_29_february_may_be_left_out():
    stamps = [stamp for stamp in hours(144, dt.datetime(2024, 2, 27)) if stamp.day != 29]
    assert study_from_rows(stamped(stamps)).profiles["load"] == shape(120)


@pytest.mark.parametrize(
    ("stamps", "words"),
    [
        (hours(12) + hours(25)[13:], "A14): 2024-01-01 13:00 comes 2 h after"),
        ([*hours(24), dt.datetime(2024, 1, 1, 23, 15)], "comes 0.25 h after"),
        ([*hours(23), "noon"], 'A25): "noon" is not a date'),
    ],
)
def test_stamps_that_are_not_hourly_are_refused(stamps, words):
    assert words in only_error(stamped(stamps))


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("3-ago-21 24:00", dt.datetime(2021, 8, 4)),
        ("03.08.2021 12:30 a. m.", dt.datetime(2021, 8, 3, 0, 30)),
        ("2021-08-03 01:00-04:00", dt.datetime(2021, 8, 3, 5, tzinfo=dt.UTC)),
        ("31/02/2021", None),
    ],
)
def test_moments(text, moment):
    assert read_moment(text, "dmy") == moment
