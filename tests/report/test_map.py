"""Where the buses are drawn, and that their names do not collide."""

import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from planner.report.charts import network_map
from planner.report.charts.canvas import Canvas
from planner.report.charts.layout import lay_out, placed


def network(count, edges, places=()):
    places = [*places, *[(None, None)] * (count - len(places))]
    return {
        "buses": [{"bus": f"B{n}", "x": x, "y": y} for n, (x, y) in enumerate(places)],
        "branches": [
            {"branch": f"L{n}", "from_bus": f"B{a}", "to_bus": f"B{b}"}
            | {"project": None, "retired_by": []}
            for n, (a, b) in enumerate(edges)
        ],
        "sites": [],
    }


def lattice(side):
    across = [(n, n + 1) for n in range(side**2) if (n + 1) % side]
    return network(side**2, across + [(n, n + side) for n in range(side**2 - side)])


def distances(points):
    return np.linalg.norm(points[:, None] - points, axis=-1)


@pytest.mark.parametrize("side", [4, 20])
def test_a_lattice_without_coordinates_is_drawn_as_one(side):
    true = np.array(list(itertools.product(range(side), repeat=2)))
    drawn = distances(lay_out(lattice(side)))
    assert np.corrcoef(drawn.ravel(), distances(true).ravel())[0, 1] > 0.99


def test_islands_and_twins_keep_apart():
    drawn = distances(lay_out(network(7, [(0, 1), (0, 2), (0, 3), (4, 5)])))
    assert drawn[np.triu_indices(7, 1)].min() > 0.5


def test_coordinates_are_kept_and_a_missing_one_goes_beside_its_neighbours():
    partly = network(4, [(0, 1), (1, 3), (3, 2)], [(0, 0), (100, 0), (100, 50)])
    points = lay_out(partly)
    assert points[:3].tolist() == [[0, 0], [100, 0], [100, 50]]
    assert points[3] == pytest.approx([100, 25], abs=5)


def test_coordinates_that_are_all_zero_count_as_none():
    assert not placed(network(2, [(0, 1)], [(0, 0), (0, 0)])).any()


def test_names_do_not_overlap_and_the_riskiest_bus_has_its_own():
    canvas = Canvas("en", "USD")
    network_map.paint(canvas, network_map.NetworkMap(lattice(8), bus_risk={"B27": 5.0}))
    renderer = FigureCanvasAgg(canvas.figure).get_renderer()
    names = {t.get_text(): t.get_window_extent(renderer) for t in canvas.figure.axes[0].texts}
    assert "B27" in names
    assert len(names) > 32
    assert not any(a.overlaps(b) for a, b in itertools.combinations(names.values(), 2))
