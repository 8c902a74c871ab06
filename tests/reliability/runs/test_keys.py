"""Whatever can change a tally changes its key, and what is declared harmless changes neither."""

import dataclasses
import typing
from dataclasses import replace

import pytest

import planner
from planner.network.system import compile_system, select_cell
from planner.reliability.runs import keys
from planner.reliability.runs.batch import Lane, simulate_batch
from planner.reliability.runs.keys import HARMLESS_SETTINGS, HARMLESS_SHEETS, lane_keys
from planner.reliability.runs.packing import pack
from planner.reliability.simulation import prepare_subjects, unobserved
from planner.reliability.split import Split
from planner.study.settings import COSMETIC, SETTINGS
from planner.study.study import Study
from tests.engine import unit
from tests.reliability.runs.small import digits, kept_in, sheets, study

SHEETS = {
    field.name: typing.get_args(field.type)[0]
    for field in dataclasses.fields(Study)
    if field.compare and typing.get_origin(field.type) is tuple
}


def lane_of(typed):
    cell = select_cell(compile_system(typed), typed.alternative("A1"), typed.scenario("high"))
    return Lane(prepare_subjects([[cell]], unobserved)[0])


@pytest.fixture(scope="module")
def lane():
    return lane_of(study(sheets(hours=24), variance_reduction="auto"))


def key_with(lane, **changes):
    """As if the subject had been prepared from a changed study."""
    (subject,) = lane.subjects
    system = subject.cell.system
    cell = replace(subject.cell, system=replace(system, study=replace(system.study, **changes)))
    return lane_keys([Lane([replace(subject, cell=cell)])])[0]


def blank_row(kind):
    row = object.__new__(kind)
    vars(row).update(dict.fromkeys((field.name for field in dataclasses.fields(kind)), None))
    return row


def test_every_setting_counts_unless_declared_harmless(lane):
    settings, key = lane.subjects[0].cell.system.study.settings, key_with(lane)
    same = {n for n in SETTINGS if key_with(lane, settings=replace(settings, **{n: 1234})) == key}
    assert same == set(HARMLESS_SETTINGS)


def test_every_column_of_every_sheet_counts_unless_declared_harmless(lane):
    typed, ignored = lane.subjects[0].cell.system.study, set()
    for sheet, kind in SHEETS.items():
        first, *others = getattr(typed, sheet) or [blank_row(kind)]
        key = key_with(lane, **{sheet: (first, *others)})
        for column in vars(first):
            changed = replace(first, **{column: ("P1",) if column == "retired_by" else "P1"})
            if key_with(lane, **{sheet: (changed, *others)}) == key:
                ignored.add((sheet, column))
    harmless = {(s, f.name) for s in HARMLESS_SHEETS for f in dataclasses.fields(SHEETS[s])}
    assert ignored == harmless
    compared = {field.name for field in dataclasses.fields(Study) if field.compare}
    assert compared == {*SHEETS, "profiles", "settings"}


def test_what_lies_outside_the_sheets_counts(lane, monkeypatch):
    (subject,), found = lane.subjects, [key_with(lane)]
    cell, method = subject.cell, subject.method
    profiles = dict(cell.system.study.profiles)
    found.append(key_with(lane, profiles=profiles | {"load": (0.1, *profiles["load"][1:])}))
    for changed in (
        replace(subject, cell=cell.at_load(1.001)),
        replace(subject, cell=replace(cell, scenario=replace(cell.scenario, options=("O",)))),
        replace(subject, cell=replace(cell, scenario=replace(cell.scenario, probability=0.5))),
        replace(subject, cell=replace(cell, alternative=replace(cell.alternative, projects=()))),
        replace(subject, damage=subject.damage._replace(per_mw=2 * subject.damage.per_mw)),
        replace(subject, traced=True),
    ):
        found += lane_keys([Lane([changed])])
    found += lane_keys([Lane([subject], [Split(subject)]), Lane([subject, subject])])
    for owner, name, value in (
        (method, "batch_years", 7),
        (method, "chosen_for", method.chosen_for.at_load(1.1)),
        (keys, "engine", lambda: {"planner": "another"}),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, name, value)
            found.append(key_with(lane))
    assert len(set(found)) == len(found)


def test_the_engine_is_named_by_its_code(tmp_path, monkeypatch):
    monkeypatch.setattr(keys, "__file__", str(tmp_path / "reliability" / "runs" / "keys.py"))
    names = []
    for code in (b"a = 1\n", b"a = 1\r\n", b"a = 2\n"):
        (tmp_path / "kernel.py").write_bytes(code)
        names.append(keys.engine.__wrapped__()["planner"])
    assert names[0] == names[1] != names[2]


class Unreadable:
    def refuse(self, *_):
        raise AssertionError("the simulation used something that is declared harmless")

    __bool__ = __eq__ = __hash__ = __iter__ = __len__ = __str__ = refuse


@pytest.mark.parametrize(
    "settings",
    [
        {"variance_reduction": "auto", "load_uncertainty_pct": 2},
        {"method": "sampling", "variance_reduction": "control_variate"},
        {"method": "enumeration", "enumeration_order": 1},
    ],
)
def test_the_simulation_does_without_what_is_declared_harmless(settings):
    typed = study(**settings)
    alternative, scenario = typed.alternative("A1"), typed.scenario("high")
    unread = dict.fromkeys(set(HARMLESS_SETTINGS) - set(COSMETIC), Unreadable())
    emptied = dict.fromkeys(set(HARMLESS_SHEETS) - {"alternatives", "scenarios"}, Unreadable())
    bare = replace(
        typed,
        settings=replace(typed.settings, **unread, name="Otro", language="es"),
        alternatives=typed.alternatives[:1],
        scenarios=(),
        **emptied,
    )
    rows = []
    for either in (typed, bare):
        cell = select_cell(compile_system(either), alternative, scenario)
        lane = Lane(prepare_subjects([[cell]], unobserved)[0])
        rows += [pack(row, "") for row in simulate_batch([lane], range(1))]
    assert rows[0] == rows[1]


def test_prices_names_and_criteria_reuse_every_year(tmp_path):
    repriced = sheets()
    repriced["projects"][0]["capex"] = 5e6
    repriced["alternatives"][0]["alternative"] = "Norte"
    other = study(repriced, discount_rate_pct=6, criterion="max_regret", language="es", workers=2)
    with kept_in(tmp_path):
        planner.rank(study())
    with kept_in(tmp_path) as again:
        found = planner.rank(other)
    assert again.simulated_years == 0
    assert digits(found) == digits(planner.rank(other))


def with_a_new_project(rows):
    """A circuit, an uprating, a corridor, a unit and a retirement, named to fall among the rest."""
    first, second = rows["branches"][:2]
    rows["branches"] += [
        first | {"branch": "L0b", "project": "P0"},
        second | {"branch": "L1b", "project": "P0", "replaces": "L1", "x_pu": 0.07},
        first | {"branch": "K", "from_bus": "B0", "to_bus": "B2", "project": "P0"},
    ]
    rows["generators"].append(unit("G0b", "B2", 33.3, mttf_h=5000, mttr_h=20, project="P0"))
    rows["generators"][1]["retired_by"] = "P0"
    rows["projects"].append({"project": "P0", "capex": 1e6, "life_years": 30})
    rows["alternatives"].append({"alternative": "A0", "projects": "P0"})
    return rows


@pytest.mark.parametrize(
    ("technique", "seed", "hours"),
    [
        ("none", 5, 0),
        ("none", 3, 24),
        ("antithetic", 2, 0),
        ("importance", 5, 0),
        ("importance", 7, 24),
    ],
)
def test_a_new_project_leaves_the_other_rows_their_keys_and_every_digit(technique, seed, hours):
    before, after = (
        lane_of(study(rows, variance_reduction=technique))
        for rows in (sheets(seed, hours), with_a_new_project(sheets(seed, hours)))
    )
    after.subjects[0].method.batch_years = before.subjects[0].method.batch_years
    assert lane_keys([before]) == lane_keys([after])
    (old,), (new,) = (simulate_batch([lane], range(40)) for lane in (before, after))
    assert old.expected.years_with_loss
    assert pack(old, "") == pack(new, "")


def test_where_that_is_not_shown_a_new_project_changes_the_keys():
    before, after = (
        lane_of(study(rows, method="stratified"))
        for rows in (sheets(), with_a_new_project(sheets()))
    )
    assert lane_keys([before]) != lane_keys([after])
