"""The command, its reports, and the copy of the study that it writes."""

import json

import pypdf
import pytest
from click.testing import CliRunner

from planner.cli.main import main
from planner.files.load import load_study
from planner.files.template import Contents
from planner.files.writing import write_study
from tests.expansion.test_suggestions import SHEETS

YEARS = [{"year": 2030 + 5 * n, "load_scale": scale} for n, scale in enumerate((0.4, 0.5, 1))]


@pytest.fixture(autouse=True)
def study_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    branches = [row | {"failures_per_year": 1, "repair_h": 10} for row in SHEETS["branches"]]
    sheets = SHEETS | {"branches": branches, "years": YEARS}
    settings = {"simulated_years": 50, "variance_reduction": "none", "curve_points": 0}
    write_study(tmp_path / "study", Contents(sheets, settings), "en", overwrite=False)


def run(line, status=0):
    result = CliRunner().invoke(main, [*line.split(), "--workers", "1"])
    assert result.exit_code == status, result.output
    return result.output


def results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def test_a_ranking_of_the_copy_repeats_the_one_reported(tmp_path):
    settings = "--set voll_per_mwh=5000 --set rank_on=present_cost --set search_plans=4"
    run(f"expand study --out first --plans 2 --formats json,xlsx {settings}")
    run("rank first/proposed.xlsx --out second --formats json")
    first, second = results(tmp_path / "first"), results(tmp_path / "second")
    assert first["ranking"] == second["ranking"]
    assert len(first["plans"]) == 2
    assert max(first["plans"][0]["build_years"].values()) > 2030
    assert all(row.suggested for row in load_study("first/proposed.xlsx").projects)


def test_the_report_draws_the_plans_in_spanish(tmp_path):
    output = run(
        "expand study --out out --plans 1 --language es --set curve_points=2 --set study_year=2040"
    )
    text = " ".join(page.extract_text() for page in pypdf.PdfReader("out/report.pdf").pages)
    assert "Propuesta: construir Plan A" in output
    assert "Ramas nuevas de Plan A" in text
    assert "Candidatos sugeridos" in text
    assert load_study("out/proposed.xlsx").alternative("Plan A").projects == tuple(
        results(tmp_path / "out")["plans"][0]["projects"]
    )


def test_an_earlier_copy_is_never_replaced(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "proposed.xlsx").write_bytes(b"the user's own work")
    for _ in range(2):
        run("expand study --out out --formats json --plans 1")
    assert (tmp_path / "out" / "proposed.xlsx").read_bytes() == b"the user's own work"
    assert sorted(path.name for path in (tmp_path / "out").glob("*.xlsx")) == [
        "proposed-2.xlsx",
        "proposed.xlsx",
    ]


def test_an_infeasible_study_is_bad_input(tmp_path):
    output = run("expand study --out out --budget 0 --set security=n-1", status=2)
    assert 'With "spur" out, 8.0 MW cannot be served at these buses: farm.' in " ".join(
        output.split()
    )
    assert not (tmp_path / "out").exists()
