"""A small study with no findings, and ways to change it and to look at what the checks say."""

import pytest

from planner.study.build import study_from_rows
from planner.study.findings import StudyError


def small_rows():
    line = {"x_pu": 0.1, "rating_mw": 100, "failures_per_year": 1, "repair_h": 10}
    return {
        "buses": [
            {"bus": 1, "peak_mw": 0, "voll_per_mwh": None},
            {"bus": 2, "peak_mw": 50, "voll_per_mwh": 5000},
            {"bus": "Norte", "peak_mw": 30.5, "voll_per_mwh": 4000},
        ],
        "generators": [
            {"unit": "G1", "bus": 1, "pmax_mw": 60, "mttf_h": 950, "mttr_h": 50},
            {"unit": "G2", "bus": 1, "pmax_mw": 40, "mttf_h": 1900, "mttr_h": 100},
        ],
        "branches": [
            {"branch": "L1", "from_bus": 1, "to_bus": 2, **line, "project": None},
            {"branch": "L2", "from_bus": 2, "to_bus": "Norte", **line, "project": None},
            {"branch": "L3", "from_bus": 1, "to_bus": "Norte", **line, "project": "P"},
        ],
        "projects": [{"project": "P", "capex": 1_000_000, "life_years": 30}],
    }


def changed(sheet, row, /, **cells):
    rows = small_rows()
    rows[sheet][row].update(cells)
    return rows


def with_sheets(**sheets):
    return small_rows() | sheets


def table(headers, *rows):
    return [dict(zip(headers.split(), row, strict=True)) for row in rows]


def refusal(build, *arguments, **settings):
    with pytest.raises(StudyError) as caught:
        build(*arguments, **settings)
    return caught.value


def only_error(rows, **settings):
    """The one error as a line. More than one would be a cascade."""
    (error,) = refusal(study_from_rows, rows, **settings).errors
    return error.render()


def only_finding(rows, **settings):
    (finding,) = study_from_rows(rows, **settings).findings
    return finding.render()
