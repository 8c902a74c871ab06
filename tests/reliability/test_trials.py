import gc

import pytest

from planner.reliability.subject import Subject
from planner.reliability.trials import Trials
from tests.economics.systems import study_of, subject_of
from tests.oracles import radial


def subjects_alive():
    gc.collect()
    return sum(type(each) is Subject for each in gc.get_objects())


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "enumeration"},
        {"load_uncertainty_pct": 2, "variance_reduction": "none"},
        {"variance_reduction": "control_variate"},
    ],
)
def test_a_trial_leaves_no_evaluator_behind(settings):
    rows, own = radial.sheets()
    trials = Trials({subject_of(study_of(rows, **own, **settings)): 1.0}, 2)
    before = subjects_alive()
    trials.with_load(0.1)
    assert subjects_alive() == before
