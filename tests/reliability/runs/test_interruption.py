"""What Ctrl-C leaves of each analysis, and that it can be repeated."""

import pytest

import planner
from planner.decision.appraisal.appraise import appraise
from planner.decision.rank import rank
from planner.expansion.expand import expand
from planner.reliability.assess import assess
from planner.reliability.runs.runner import Runner, using
from planner.report.analyses import compose
from tests.reliability.runs.small import ctrl_c_when, digits, study


def interrupted(analysis, typed, is_time, **more):
    with using(Runner()) as runner:
        content = analysis(typed, observer=ctrl_c_when(runner, is_time), **more).to_dict()
    assert (content["run"]["interrupted"], content["run"]["converged"]) == (True, False)
    assert compose(content).sections
    return content


def replayed(analysis, typed, content):
    with using(Runner(stop_at_years=content["run"]["simulated_years"])):
        return digits(analysis(typed))


def in_stage(words):
    return lambda progress: words in str(progress.stage)


@pytest.mark.parametrize("analysis", [assess, rank, appraise])
def test_an_interrupted_run_gives_its_years_and_can_be_replayed(analysis):
    typed = study(simulated_years=100_000, workers=2, eens_target_mwh=50)
    content = interrupted(analysis, typed, lambda progress: progress.years > 100)
    assert content["run"]["simulated_years"] == content["convergence"][-1]["years"] == 125
    assert "interrupted after 125 years" in " ".join(content["warnings"])
    assert "standards" not in content
    assert replayed(analysis, typed, content) == digits(content)


def test_its_figures_are_those_of_a_run_of_that_length():
    content = interrupted(assess, study(simulated_years=9000), lambda p: p.years > 100)
    assert content["buses"] == planner.assess(study(simulated_years=125)).to_dict()["buses"]


@pytest.mark.parametrize(
    ("analysis", "stage"), [(assess, "meet the standard"), (appraise, "a load change")]
)
def test_ctrl_c_in_later_work_keeps_the_main_run(analysis, stage):
    typed = study(eens_target_mwh=50)
    content = interrupted(analysis, typed, in_stage(stage))
    assert content["run"]["simulated_years"] == 60
    assert replayed(analysis, typed, content) == digits(content)


@pytest.mark.parametrize("stage", ["Optimising with", "Simulating outages"])
def test_an_interrupted_search_ranks_the_plans_it_has(stage):
    typed = study(search_years=20, simulated_years=100_000, curve_points=0)
    content = interrupted(expand, typed, in_stage(stage), every_plan_up_to=0)
    assert content["plans"]
    assert content["run"]["simulated_years"] < 100
    assert "The search was interrupted, so better plans may exist." in content["warnings"]


@pytest.mark.parametrize(("analysis", "stage"), [(rank, "Dispatching"), (expand, "Trying other")])
def test_ctrl_c_before_anything_is_known_gives_nothing(analysis, stage):
    with pytest.raises(KeyboardInterrupt):
        interrupted(analysis, study(search_years=20), in_stage(stage))


def test_a_script_still_gets_its_ctrl_c():
    def press(progress):
        if progress.years:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        assess(study(), observer=press)
