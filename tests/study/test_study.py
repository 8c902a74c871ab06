import dataclasses
import json
import math
import pickle
import random

import pytest

from planner.language import Text
from planner.study.build import study_from_rows
from planner.study.findings import StudyError
from planner.study.labels import natural_order
from planner.study.sheets import Alternative, Scenario
from planner.study.summary import summarise
from tests.study.small import changed, refusal, small_rows, table, with_sheets


def test_blanks_take_their_defaults():
    study = study_from_rows(small_rows())
    branch, settings = study.branches[0], study.settings
    assert (branch.tap, branch.r_pu, branch.emergency_rating_mw) == (1.0, 0.0, None)
    assert (settings.load, settings.shedding, settings.workers) == ("peak", "cost", None)
    assert study.scenarios == (Scenario(scenario="base", probability=1.0),)
    assert study.alternatives == (
        Alternative(alternative="base"),
        Alternative(alternative="P", projects=("P",)),
    )
    assert study.priced
    assert study.findings == ()


def test_a_study_without_prices_sheds_the_minimum():
    study = study_from_rows(with_sheets(buses=table("bus peak_mw", (1, 0), (2, 5), ("Norte", 5))))
    assert not study.priced
    assert study.settings.shedding == "minimum"


def test_a_study_is_frozen_and_can_be_pickled():
    study = study_from_rows(with_sheets(profiles=table("hour load", (1, 0.5)), extra=[]))
    copy = pickle.loads(pickle.dumps(study))
    assert (copy, copy.findings, hash(copy)) == (study, study.findings, hash(study))
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.buses[0].peak_mw = 1.0


def test_natural_order_is_total():
    names = ["07", "7", "101", "900000001", "L2", "l2", "L10", "Norte"]
    backwards = names[::-1]
    assert sorted(backwards, key=natural_order) == names


def test_labels_of_any_type_name_one_bus():
    buses = table("bus peak_mw", ("Norte", 1), (900000001.0, 1), ("101", 1), (7.0, 1))
    units = table("unit bus pmax_mw", (1, 7, 5), (2, "7", 5), (3, " 7.0", 5), (4, "7,0", 5))
    study = study_from_rows({"buses": buses, "generators": units}, network="none")
    assert [bus.bus for bus in study.buses] == ["7", "101", "900000001", "Norte"]
    assert {unit.bus for unit in study.generators} == {"7"}


def test_row_order_changes_nothing():
    rows = with_sheets(
        scenarios=table("scenario probability", ("a", 0.1), ("b", 0.2), ("c", 0.7)),
        profiles=table("hour load", (1, 0.2), (2, 0.9), (3, 0.4)),
    )
    study, shuffler = study_from_rows(rows), random.Random(1)
    assert study.profiles == {"load": (0.2, 0.9, 0.4)}
    for _ in range(5):
        other = study_from_rows({k: shuffler.sample(v, len(v)) for k, v in rows.items()})
        assert (other, other.inputs_hash) == (study, study.inputs_hash)


def test_the_hash_follows_the_content_and_not_the_workers():
    plain = study_from_rows(small_rows()).inputs_hash
    assert study_from_rows(small_rows(), workers=3, name="Other").inputs_hash == plain
    assert study_from_rows(small_rows(), seed=2).inputs_hash != plain
    assert study_from_rows(changed("buses", 1, peak_mw=50.001)).inputs_hash != plain
    one, two = (with_sheets(profiles=table("hour load", (1, value))) for value in (0.5, 0.6))
    assert study_from_rows(one).inputs_hash != study_from_rows(two).inputs_hash


def test_look_ups():
    study = study_from_rows(
        with_sheets(
            alternatives=table("alternative projects", (7, "P"), ("Base", None)),
            scenarios=table("scenario load_scale", (2030, 1.1)),
        )
    )
    assert [row.alternative for row in study.alternatives] == ["base", "7"]
    assert study.alternative(7) is study.alternative("7")
    assert study.alternative(None).projects == ()
    assert study.scenario(2030.0).load_scale == 1.1
    assert study.scenario(None) == study.scenario("base") == Scenario(scenario="base")
    assert str(refusal(study.alternative, "A9")) == (
        'Error: The study has no alternative "A9". Choose one of: base, 7.'
    )
    assert "base, 2030" in str(refusal(study.scenario, "S1"))


def test_settings_survive_being_typed_again():
    study = study_from_rows(
        small_rows(), losses=False, discount_rate_pct="0.5%", load_growth_pct=[5, 0.0, "0.25%"]
    )
    typed = json.loads(json.dumps(study.settings.to_dict(), allow_nan=False))
    assert (typed["losses"], typed["load_growth_pct"], typed["seed"]) == ("no", "0;0.25%;5", 1)
    assert study_from_rows(small_rows(), **typed) == study


@pytest.mark.parametrize("cell", ["unlimited", " Unlimited ", math.inf])
def test_unlimited_is_infinite(cell):
    assert study_from_rows(changed("branches", 0, rating_mw=cell)).branches[0].rating_mw == math.inf


def test_errors_speak_the_language_of_the_study_and_can_be_pickled():
    error = refusal(study_from_rows, changed("buses", 1, peak_mw="x"), language="es")
    assert str(pickle.loads(pickle.dumps(error))) == (
        "Error (hoja buses, celda B3): peak_mw es «x», que no es un número. "
        "Escriba un número mayor o igual que 0."
    )


def test_a_single_fault_needs_no_cell():
    problem = Text("No bus has any load.")
    assert str(StudyError.of(problem)) == "Error: No bus has any load."
    assert str(StudyError.of(problem, sheet="buses")) == "Error (sheet buses): No bus has any load."


def test_the_summary_gives_totals_and_the_defaults_that_apply():
    study = study_from_rows(
        with_sheets(profiles=table("hour load", (1, 1), (2, 0.6)), scenarios=[])
    )
    lines = [str(line) for line in summarise(study)]
    assert {
        "Buses: 3; with load: 2; sum of their peaks: 80.5 MW.",
        "Reserve: 19.5 MW, or 24.2 % of the peak.",
        "Existing branches: 2; able to fail: 2. Candidates: 1.",
        "Load: hourly, from 2 rows, in a year of 8,760 hours; mean 64.4 MW.",
        "No rows in alternatives: each project is an alternative.",
        "No rows in scenarios: the one scenario is base, with no option and the load as typed.",
    } <= set(lines)


def test_the_summary_explains_every_optional_sheet():
    rows = {
        "buses": table("bus peak_mw", (1, 5)),
        "generators": table("unit bus pmax_mw", (1, 1, 9)),
    }
    assert sum(str(line).startswith("No rows in") for line in summarise(study_from_rows(rows))) == 9
