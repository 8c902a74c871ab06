import random
import shutil
from pathlib import Path

import pytest

from planner.files.load import load_study
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from tests.engine import ROOT
from tests.files.saving import save_folder
from tests.study.small import refusal, small_rows

CASES = Path(__file__).parents[1] / "cases"
BUSES = "bus,peak_mw,voll_per_mwh\n1,0,\n2,50,5000\nNorte,30.5,4000\n"


@pytest.fixture
def folder(tmp_path):
    return save_folder(tmp_path / "study", small_rows())


def with_buses(folder, text, encoding="utf-8"):
    (folder / "buses.csv").write_bytes(text.encode(encoding))
    return folder


def one_error(path):
    (error,) = refusal(load_study, path).errors
    return error.render()


@pytest.mark.parametrize(
    "text",
    [
        BUSES,
        BUSES.replace("\n", "\r\n"),
        BUSES.replace("\n", "\r"),
        BUSES.replace(",", "\t"),
        BUSES.replace(",", ", "),
        BUSES.replace("30.5", '"30,5"'),
        "sep=;\n" + BUSES.replace(",", ";").replace(".", ",").replace("5000", "5.000"),
        "Buses, loads; 2030\n\n" + BUSES.replace("\n", "\n,,\n").replace("peak_mw", "Peak_MW "),
        BUSES.replace("0\n", "0,\n").replace("1,0,", "1,0,,"),
        BUSES + "Total,80.5,\n",
        BUSES + "\x1a",
    ],
)
def test_ordinary_ways_of_saving_give_the_same_study(folder, text):
    assert load_study(with_buses(folder, text)) == study_from_rows(small_rows())


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_encodings(folder, encoding):
    text = "name,bus,peak_mw\nCañón,1,0\n,2,50\n,Norte,30\n"
    study = load_study(with_buses(folder, text, encoding))
    assert study.buses[0].name == "Cañón"
    assert ["Windows-1252" in str(note) for note in study.findings] == [True] * (
        encoding == "cp1252"
    )


def test_a_lone_point_is_decimal_in_a_comma_separated_file(folder):
    assert load_study(with_buses(folder, BUSES.replace("30.5", "1.234"))).buses[2].peak_mw == 1.234


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BUSES.replace("30.5", '"1,234"'), 'cell B4): peak_mw is "1,234", and nothing tells'),
        (BUSES.replace(",", ";").replace("30.5", "1.234"), "nothing tells"),
        (BUSES.replace("30.5", "30,5"), "cell D4): The row has 4 values, under 3 headers"),
        (BUSES.replace("1,0,", "1,0,5,"), "cell D2): The row has 4 values"),
        (BUSES.replace("2,50", '"2,50'), "Row 3 has a quotation mark out of place"),
        (BUSES.split("\n", 1)[1], "No row of headers"),
        ("PK\x03\x04\x00\x00", "not a CSV text file"),
        ("", "required sheet buses"),
    ],
)
def test_faults_of_a_file(folder, text, words):
    assert words in one_error(with_buses(folder, text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BUSES.replace("1,0,", "1"), "read as blank: 2."),
        ("9,10,5000\n" + BUSES, "stands above the headers"),
        (BUSES.replace(",voll_per_mwh", ","), "values but no header"),
    ],
)
def test_what_may_be_lost_gets_a_warning(folder, text, words):
    (finding,) = load_study(with_buses(folder, text)).findings
    assert finding.severity == "warning"
    assert words in finding.render()


def test_other_files(folder):
    for name in ("README.md", ".DS_Store", "~$buses.csv", "buses.bak", "scenario.csv"):
        (folder / name).write_text("x", encoding="utf-8")
    warning, note = map(str, load_study(folder).findings)
    assert '"scenario.csv" is not a known sheet, and is ignored. If it is meant to be' in warning
    assert "buses.bak" in note


def test_a_known_sheet_in_another_format_is_not_ignored(folder):
    (folder / "scenarios.xlsx").write_bytes(b"PK")
    assert "(sheet scenarios.xlsx): This is not a CSV" in one_error(folder)


def test_paths_that_hold_no_study(tmp_path, folder):
    assert "no file or folder" in one_error(tmp_path / "missing.xlsx")
    assert "has no CSV files" in one_error(tmp_path)
    assert "single sheet" in one_error(folder / "buses.csv")
    assert "No existe" in str(refusal(load_study, tmp_path / "missing", language="es"))


def test_a_file_that_cannot_be_opened(folder, monkeypatch):
    def locked(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "read_bytes", locked)
    errors = refusal(load_study, folder).errors
    assert ["cannot be opened: Permission denied" in str(error) for error in errors] == [True] * 4


@pytest.mark.parametrize(("case", "buses"), [("soto-sp1", 3), ("soto-sp2", 3)])
def test_the_reference_cases_are_doubted_only_for_their_unavailability(case, buses):
    study = load_study(CASES / case / "study")
    assert len(study.buses) == buses
    assert all("% of the time" in str(finding) for finding in study.findings)


def test_damaged_files_end_in_a_study_or_a_study_error(folder):
    chance, outcomes = random.Random(1), set()
    pieces = [b"", b",", b";", b'"', b"\n", b"\0", b"\xff", b"-", b"%", b"e9", b"0", b"."]
    for _ in range(300):
        path = chance.choice(sorted(folder.iterdir()))
        clean = path.read_bytes()
        cut = chance.randrange(len(clean))
        path.write_bytes(clean[:cut] + chance.choice(pieces) + clean[cut + chance.randrange(4) :])
        try:
            outcomes.add(type(load_study(folder)).__name__)
        except StudyError as error:
            outcomes.add("refused" if error.render("en") != error.render("es") else "untranslated")
        path.write_bytes(clean)
    assert outcomes == {"Study", "refused"}


def test_a_file_that_an_export_left_empty_is_not_passed_over_in_silence(tmp_path):
    shutil.copytree(ROOT / "studies" / "petri", tmp_path / "study")
    (tmp_path / "study" / "storage.csv").touch()
    [warning] = load_study(tmp_path / "study").findings
    assert (warning.severity, warning.sheet) == ("warning", "storage.csv")
