import numpy as np
import pytest

from planner.decision.regret import regrets, scores, winners
from tests.engine import CASES, read_rows


def published(case):
    rows = read_rows(CASES / case / "published_matrix.csv")
    totals, regret = (
        np.array([float(r[key]) for r in rows]).reshape(-1, 5) for key in ("total", "regret")
    )
    return [row["alternative"] for row in rows[::5]], totals, regret


@pytest.mark.parametrize(("case", "best"), [("mrts", ["A4", "A2"]), ("msdt", ["A2"])])
def test_the_published_matrices_give_the_published_winners(case, best):
    names, totals, published_regret = published(case)
    assert regrets(totals) == pytest.approx(published_regret, abs=0.021)
    order = np.argsort(scores(regrets(totals), np.full(5, 0.2))["mean_regret"])
    assert [names[n] for n in order[: len(best)]] == best


def test_the_three_criteria_can_each_pick_another_winner():
    totals = 100.0 + np.array([[0, 0, 22], [7, 7, 0], [4, 9, 12]])
    found = scores(regrets(totals), np.array([0.6, 0.25, 0.15]))
    assert found["mean_regret"] == pytest.approx([3.3, 5.95, 6.45])
    assert found["max_regret"] == pytest.approx([22, 7, 12])
    assert found["weighted_max_regret"] == pytest.approx([3.3, 4.2, 2.4])
    assert [list(winners(score, 0)).index(True) for score in found.values()] == [0, 1, 2]
