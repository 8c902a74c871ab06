"""Results that several files share. See `cases.py` for the sums behind them."""

import pytest

from tests.report.cases import appraised, assessed, congested, radial, ranked


@pytest.fixture(scope="session")
def winner():
    """P costs 1,000,000 and saves 3,504,000."""
    return ranked(congested(1_000_000), simulated_years=100)


@pytest.fixture(scope="session")
def divided():
    """P costs 1,000,000 and saves 3,504,000, but only in a scenario of probability 0.2.

    Regret is 0 and 2,504,000 for building nothing, and 1,000,000 and 0 for P.
    """
    scenarios = ("low", 0.8, 0.6), ("high", 0.2, 1)
    return ranked(congested(1_000_000, *scenarios), simulated_years=100)


@pytest.fixture(scope="session")
def sampled():
    """A second line saves 50 * 8,760 * 1,000 * (q - q²) = 995,000, where q = 20 / 8,780."""
    return ranked(radial(P=200_000, Q=300_000), variance_reduction="none")


@pytest.fixture(scope="session")
def one_line():
    """EENS is 50 * 8,760 * 20 / 8,780 = 997.7 MWh."""
    return assessed(radial())


@pytest.fixture(scope="session")
def appraisal():
    return appraised()


@pytest.fixture(scope="session")
def spanish_appraisal():
    return appraised(language="es")
