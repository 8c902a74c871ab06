"""`import`, `rates`, `check --mark` and the Spanish template."""

import json
from pathlib import Path

import openpyxl

from tests.cli.radial import QUICK, planner, refused, sheets, write_workbook
from tests.exchange.samples import MATPOWER


def test_from_a_network_to_indices_with_published_rates():
    Path("four.m").write_text(MATPOWER.replace("0.98    -3", "0.98    0"), encoding="utf-8")
    assert "means unlimited (1): L2" in planner("import", "four.m").stderr
    assert "add --force" in refused("import", "four.m")
    planner("reliability", "four.xlsx", "--set", "default_outages=ieee_rts", "--out", "out", *QUICK)
    defaults = json.loads(Path("out/results.json").read_text(encoding="utf-8"))["study"]["defaults"]
    assert {name for use in defaults for name in use["names"]} == {
        "G1",
        "G3",
        "L1",
        "L2",
        "L3",
        "L4",
    }


def test_an_import_speaks_spanish():
    assert "No existe el archivo" in refused("import", "absent.raw", "--language", "es")
    planner("import", "radial.xlsx", "--out", "radial", "--language", "es")
    assert Path("radial/barras.csv").read_text(encoding="utf-8").startswith("barra,demanda_mw")


def test_rates_are_written_as_a_sheet():
    Path("log.csv").write_text("element,start,end,class\nL1,2021-01-01,2021-03-15,major\n")
    result = planner(
        "rates", "log.csv", "--study", "radial.xlsx", "--from", "2021-01-01", "--to", "2021-12-31"
    )
    assert (result.stderr, "Failures: 1." in result.stdout) == ("", True)
    headers, *_, last = openpyxl.load_workbook("outage_classes.xlsx")["outage_classes"].values
    row = dict(zip(headers, last, strict=True))
    assert (row["element"], row["failures_per_year"], row["repair_h"]) == ("L1", 1.25, 73 * 24)
    assert "is the input" in refused("rates", "log.csv", "--out", "log.csv", "--force")


def test_a_marked_copy_has_each_fault_in_its_cell_and_can_be_corrected():
    rows = sheets()
    rows["generators"][0]["pmax_mw"] = "50 MW"
    write_workbook("faulty.xlsx", rows)
    planner("check", "faulty.xlsx", "--mark", "marked.xlsx", status=2)
    marked = openpyxl.load_workbook("marked.xlsx")
    cell = marked["generators"]["C2"]
    assert (cell.value, cell.fill.fgColor.rgb) == ("50 MW", "FFFFC7CE")
    assert "not a number" in cell.comment.text
    assert marked["findings"]["A2"].hyperlink.location == "'generators'!C2"
    cell.value = 50
    marked.save("marked.xlsx")
    assert planner("check", "marked.xlsx").stderr == ""
    assert "is the input" in refused("check", "faulty.xlsx", "--mark", "faulty.xlsx", "--force")


def test_a_spanish_template_is_filled_in_and_checked_in_spanish():
    planner("template", "estudio.xlsx", "--language", "es")
    workbook = openpyxl.load_workbook("estudio.xlsx")
    assert workbook["instrucciones"]["A2"].value == "Cómo usar este libro"
    for sheet, row in {
        "barras": {"barra": "A", "demanda_mw": 5},
        "generadores": {"unidad": "G", "barra": "A", "pmax_mw": 9, "mttf_h": 99, "mttr_h": 1},
    }.items():
        workbook[sheet].append([row.get(cell.value) for cell in workbook[sheet][1]])
    workbook.save("estudio.xlsx")
    result = planner("check", "estudio.xlsx")
    assert (result.stderr, "Reserva: 4,0 MW" in result.stdout) == ("", True)
