import random

import numpy as np
import openpyxl
import pytest
import scipy.io

from planner.exchange.importing import import_study, read_foreign
from planner.exchange.matlab import script_values
from planner.files.load import load_study
from planner.study import limits
from planner.study.findings import StudyError
from tests.exchange.flows import by_name, imported
from tests.exchange.samples import MATPOWER, psse
from tests.study.small import refusal


@pytest.fixture
def saved(tmp_path):
    def save(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("cp1252", "\r\n")])
def test_a_matpower_case(saved, encoding, newline):
    study, said = imported(saved("four.m", MATPOWER.replace("\n", newline), encoding))
    buses, units, branches = map(by_name, (study.buses, study.generators, study.branches))
    assert study.settings.base_mva == 50
    assert [bus.name for bus in buses.values()] == ["Plant 50%", "Peñón", "O'Higgins"]
    assert (buses["20"].peak_mw, buses["20"].peak_mvar, buses["20"].shunt_mvar) == (90, 30, 19)
    assert (buses["3"].vn_kv, buses["3"].vmin_pu, buses["3"].area) == (115, 0.95, "2")
    assert {name: (unit.pmax_mw, unit.cost_per_mwh) for name, unit in units.items()} == {
        "G1": (200, 22),
        "G3": (40, 25),
        "load 3": (10, 0),
    }
    assert (units["G1"].qmax_mvar, units["G1"].qmin_mvar, units["G1"].vm_pu) == (None, -30, 1.02)
    assert {name: (row.x_pu, row.rating_mw) for name, row in branches.items() if name != "DC1"} == {
        "L1": (0.1, 100),
        "L2": (-0.5, np.inf),
        "L3": (0.2, 60),
        "L4": (1e-6, 60),
    }
    assert (branches["L3"].tap, branches["L3"].shift_deg, branches["L1"].b_pu) == (0.98, -3, 0.02)
    assert (branches["DC1"].kind, branches["DC1"].rating_mw) == ("dc_link", 25)
    for words in (
        "means unlimited (1): L2",
        "0.000001 pu (1): L4",
        "in_service = no (3): 4, G2, L5",
    ):
        assert words in said


@pytest.mark.parametrize("loose", [False, True])
def test_a_mat_file_gives_the_study_of_the_script(saved, tmp_path, loose):
    fields = script_values(MATPOWER)
    fields["bus_name"] = np.array(fields["bus_name"], dtype=object)
    scipy.io.savemat(
        tmp_path / "four.mat", fields if loose else {"mpc": fields}, do_compression=True
    )
    assert imported(tmp_path / "four.mat")[0] == imported(saved("four.m", MATPOWER))[0]


def test_a_mat_file_that_unpacks_too_far(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MB", 1)
    scipy.io.savemat(tmp_path / "big.mat", {"bus": np.zeros(200_000)}, do_compression=True)
    assert "unpacks to more than" in str(refusal(read_foreign, tmp_path / "big.mat"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("mpc.dcline", "mpc.branch(:, 4) = mpc.branch(:, 4) / 529;\nmpc.dcline", "line 33"),
        ("mpc.baseMVA = 50;", "mpc.baseMVA = 50 * 2;", "line 4"),
        ("2e-1", "1/5", "runs no code"),
        ("0.98    -3", "0.98", "Row 3 of branch"),
        ("1   4   0 ", "1   44  0 ", '"L6" is at bus "44"'),
        ("mpc.gen =", "mpc.units =", "does not define gen"),
        ("0.98", "9.8", "turns ratios below 0.5 or above 2 (1): L3"),
    ],
)
def test_faults_of_a_matpower_case(saved, old, new, words):
    assert words in str(refusal(read_foreign, saved("four.m", MATPOWER.replace(old, new))))


@pytest.mark.parametrize("version", [32, 33, 34, 35])
def test_a_psse_case(saved, version):
    study, said = imported(saved("case.raw", psse(version)))
    buses, branches = by_name(study.buses), by_name(study.branches)
    assert list(buses) == ["1", "2", "3", "4", "T1-3-4-1#star"]
    assert buses["1"].name == "NORTH, A/B"
    assert (buses["2"].peak_mw, buses["2"].peak_mvar, buses["2"].shunt_mvar) == (65, 20, -20)
    assert (buses["3"].peak_mw, buses["3"].shunt_mvar) == (30, 12)
    (unit,) = study.generators
    assert (unit.pmax_mw, unit.pmin_mw, unit.qmax_mvar, unit.vm_pu) == (140, 20, 60, 1.03)
    line, transformer = branches.pop("L1-2-1"), branches.pop("T2-3-1")
    assert (line.x_pu, line.rating_mw, line.emergency_rating_mw, line.length_km) == (
        0.1,
        150,
        180,
        75,
    )
    assert (transformer.tap, transformer.x_pu) == pytest.approx((1.05 / 0.98, 0.2 * 0.98**2))
    assert (transformer.shift_deg, transformer.rating_mw) == (30, 60)
    assert branches.pop("DC LINK").rating_mw == 50  # 200 A at 250 kV
    # On 100 MVA the pairs have 0.10, 0.16 and 0.24 pu, and half their sum is 0.25.
    assert [row.x_pu for row in branches.values()] == pytest.approx([0.09, 0.15, 0.01])
    assert [shunt.q_mvar for shunt in study.shunts] == [20, -15]
    assert "loads out of service (1): load 3-1" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (psse(33).replace(" 33,", " 30,"), "states version 30"),
        (psse(33).replace("40.0,10.0", "4O.0,10.0"), 'Field 6 of line 11 is "4O.0"'),
        (psse(33).split("0.0,0.12")[0], "ends within its transformer data"),
        (
            psse(33).replace("0 / END OF FACTS", "'UPFC',1,2,1\n0 /"),
            "series FACTS devices (1): UPFC",
        ),
    ],
    ids=["old", "letter", "cut", "facts"],
)
def test_faults_of_a_psse_case(saved, text, words):
    assert words in str(refusal(read_foreign, saved("case.raw", text)))


def test_what_is_missing_is_highlighted(saved, tmp_path):
    import_study(saved("case.raw", psse(33)), tmp_path / "study.xlsx")
    units = openpyxl.load_workbook(tmp_path / "study.xlsx")["generators"]
    filled = {
        head.value for head, cell in zip(units[1], units[2], strict=True) if cell.fill.patternType
    }
    assert filled == {"mttf_h", "mttr_h", "cost_per_mwh"}
    assert "Nothing in this study can fail" in str(load_study(tmp_path / "study.xlsx").findings)


@pytest.mark.parametrize(
    ("name", "text"), [("a.m", MATPOWER), ("a.raw", psse(35))], ids=["m", "raw"]
)
def test_damaged_files_end_in_a_study_or_a_study_error(saved, name, text):
    chance, outcomes = random.Random(3), set()
    for _ in range(200):
        cut = chance.randrange(len(text))
        insert = chance.choice(["", "0", "-", "'", "\n", ",", "1e999", "nan", "]", "/"])
        try:
            imported(saved(name, text[:cut] + insert + text[cut + chance.choice([0, 1, 9]) :]))
            outcomes.add("study")
        except StudyError:
            outcomes.add("refused")
    assert outcomes == {"study", "refused"}
