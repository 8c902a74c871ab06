import pytest

from planner.network.load import model_load
from planner.study.build import study_from_rows
from tests.engine import bus, unit


def load_of(levels, wind, blocks=(), **settings):
    sheets = {
        "buses": [bus("A", 100)],
        "generators": [unit("W", "A", 50, profile="wind")],
        "profiles": [
            {"hour": hour, "load": level, "wind": output}
            for hour, (level, output) in enumerate(zip(levels, wind, strict=True), start=1)
        ],
        "load_blocks": [
            {"block": name, "fraction_of_peak": fraction, "hours": hours}
            for name, fraction, hours in blocks
        ],
    }
    load = model_load(study_from_rows(sheets, network="none", **settings))
    return load, load.shapes[load.bus_shape[0]], load.shapes[load.unit_shape[0]]


@pytest.mark.parametrize(
    ("typed", "year_h"), [(24, 8760), (8735, 8760), (8736, 8736), (8784, 8784)]
)
def test_a_short_profile_repeats_and_a_year_keeps_its_length(typed, year_h):
    load, levels, _ = load_of([0.9] + [0.5] * (typed - 1), [1] * typed)
    assert load.year_h == len(levels) == year_h
    assert list((levels == 0.9).nonzero()[0]) == list(range(0, year_h, typed))


def test_at_peak_a_profiled_unit_has_its_mean_over_the_highest_hours():
    load, levels, wind = load_of([0.9, 0.9, 0.5, 0.4], [0.1, 0.3, 1, 1], load="peak")
    assert (list(load.step_h), list(levels)) == ([8760], [1])
    assert wind == pytest.approx([0.2])


def test_blocks_take_their_hours_in_order_of_load_and_scale_to_a_year():
    blocks = [("low", 0.4, 15), ("peak", 1.0, 9)]
    load, levels, wind = load_of([0.5, 0.9, 0.7, 0.3], [0.6, 0.2, 0.8, 0.1], blocks, load="blocks")
    assert load.step_h == pytest.approx([3285, 5475])
    assert list(levels) == [1.0, 0.4]
    assert wind == pytest.approx([(0.2 + 0.8 / 2) / 1.5, (0.8 / 2 + 0.6 + 0.1) / 2.5])
