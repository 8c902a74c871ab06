"""A study that can be worked by hand, and ways to run the command on it.

Bus B takes 10 MW over one line that is out 1 % of the time (88 h after every 8,712 h in service),
so it loses 876 MWh a year, worth 876,000. The project `Second` adds a line that never fails, for
100,000 a year. The scenario `high` doubles the load.
"""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

from click.testing import CliRunner

from planner.cli.main import main
from planner.files.template import study_workbook

EENS_MWH = 876
QUICK = ("--simulated-years", "20", "--workers", "1", "--formats", "json")
PROGRAM = (sys.executable, "-c", "from planner.cli.main import main; main()")


def sheets(bus="B"):
    line = {"from_bus": "A", "to_bus": bus, "x_pu": 0.1, "rating_mw": 50}
    return {
        "buses": [{"bus": "A", "peak_mw": 0}, {"bus": bus, "peak_mw": 10, "voll_per_mwh": 1000}],
        "generators": [{"unit": "G", "bus": "A", "pmax_mw": 50}],
        "branches": [
            {"branch": "L1", **line, "failures_per_year": 8760 / 8712, "repair_h": 88},
            {"branch": "L2", **line, "failures_per_year": 0, "project": "Second"},
        ],
        "projects": [{"project": "Second", "annual_cost": 100_000}],
        "scenarios": [{"scenario": "low", "load_scale": 1}, {"scenario": "high", "load_scale": 2}],
    }


def write_workbook(name, rows=None, /, **settings):
    Path(name).write_bytes(study_workbook(rows or sheets(), settings))


def write_folder(name):
    Path(name).mkdir()
    for sheet, rows in sheets().items():
        with Path(name, f"{sheet}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)


def planner(*arguments, status=0, code_page="utf-8"):
    """Run in this process. An exception that would be a traceback fails the test."""
    runner = CliRunner(charset=code_page)
    result = runner.invoke(main, arguments, prog_name="planner", catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def refused(*arguments):
    """What a refused command says. It must print no result, and touch no file."""
    before = files()
    result = planner(*arguments, status=2)
    assert (result.stdout, files()) == ("", before)
    return result.stderr


def in_a_process(*arguments, **environment):
    return subprocess.run(
        [*PROGRAM, *arguments], capture_output=True, check=False, env=os.environ | environment
    )


def results(folder="reports/radial"):
    return json.loads(Path(folder, "results.json").read_bytes())


def files():
    """Everything under the working folder."""
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}
