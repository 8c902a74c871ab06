"""A small system that can take every model, and its exact indices from a closed formula.

    G1 - A ==L1,L2== B --L3-- C - G2, W        A is the north; B and C are the south

The project P is a unit at B that never fails. Nothing here calls the product.
"""

import itertools

import numpy as np

from tests.engine import bus, line, unit

MODELS = (
    *("states", "common_cause", "major", "repairs", "storms", "maintenance", "study_area"),
    *("uncertain", "weather_years", "shuffled", "storage", "budget"),
)
PEAK_MW, VOLL = np.array([60.0, 40.0]), np.array([1000.0, 3000.0])  # of B and C
DAY = {"load": (0.6, 1.0), "wind": (0.2, 0.6), "calm": (0.1, 0.0)}  # its first 18 hours; the rest
DAY_SHARES = (0.75, 0.25)
SIGMAS = {0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}
STATE_MW, STATE_H = {"full": 110, "worn": 70, "down": 0}, {"full": 300, "worn": 60, "down": 20}


def sheets(models=(), load="peak", *, rated=True):
    """The rows and the settings of the study."""
    ties = {"failures_per_year": 17.52, "repair_h": 50}
    ties |= {"weather_region": "R"} if "storms" in models else {}
    g1 = {} if "states" in models else {"mttf_h": 380, "mttr_h": 20}
    g2 = {"mttf_h": 180, "mttr_h": 20}
    g2 |= {"major_per_year": 4.38, "major_repair_h": 200} if "major" in models else {}
    if "repairs" in models:
        g2 |= {"repair_distribution": "weibull", "repair_spread_pct": 150}
    tie_mw, spur_mw = (50, 25) if rated else ("unlimited", "unlimited")
    hours = range(8760 if "shuffled" in models else 24)
    rows = {
        "buses": [
            bus("A", area="north"),
            bus("B", PEAK_MW[0], area="south", voll_per_mwh=VOLL[0], priority=1),
            bus("C", PEAK_MW[1], area="south", voll_per_mwh=VOLL[1], priority=2),
        ],
        "generators": [
            unit("G1", "A", 110, **g1),
            unit("G2", "C", 20, **g2),
            unit("W", "C", 10, profile="wind"),
            unit("N", "B", 15, project="P"),
        ],
        "branches": [
            *(line(name, "A", "B", tie_mw, **ties) for name in ("L1", "L2")),
            line("L3", "B", "C", spur_mw, failures_per_year=8.76, repair_h=40),
        ],
        "projects": [{"project": "P", "annual_cost": 1e6}],
        "profiles": [
            {"hour": hour + 1} | {name: day[hour % 24 >= 18] for name, day in DAY.items()}
            for hour in hours
        ],
        "load_blocks": [
            {"block": n, "fraction_of_peak": DAY["load"][n], "hours": 8760 * DAY_SHARES[n]}
            for n in range(2)
        ],
    }
    settings = {"load": load}
    for model in models:
        more_rows, more_settings = _ADDED.get(model, ({}, {}))
        rows, settings = rows | more_rows, settings | more_settings
    return rows, settings


_NEXT = {"full": "worn", "worn": "down", "down": "full"}
_ADDED = {
    "states": (
        {
            "unit_states": [
                {"unit": "G1", "state": state, "capacity_mw": mw} for state, mw in STATE_MW.items()
            ],
            "unit_transitions": [
                {"unit": "G1", "from_state": old, "to_state": new, "mean_h": STATE_H[old]}
                for old, new in _NEXT.items()
            ],
        },
        {},
    ),
    "common_cause": (
        {
            "outage_groups": [
                {"group": "T", "members": "L1;L2", "failures_per_year": 8.76, "repair_h": 30}
            ]
        },
        {},
    ),
    "storms": (
        {
            "weather": [
                {"region": "R", "normal_h": 900, "adverse_h": 100, "adverse_failures_pct": 90}
            ]
        },
        {},
    ),
    "maintenance": (
        {"maintenance": [{"job": "M", "members": "G2", "start_day": 330, "days": 73}]},
        {},
    ),
    "study_area": ({}, {"study_area": "south"}),
    "uncertain": ({}, {"load_uncertainty_pct": 10}),
    "weather_years": (
        {
            "weather_years": [
                {"weather_year": year, "profile": "wind", "column": year}
                for year in ("wind", "calm")
            ]
        },
        {},
    ),
    "shuffled": ({}, {"day_resamples": 1}),
    # Neither can run out. `test_limited_energy` has stores that do.
    "storage": ({"storage": [{"unit": "S", "bus": "B", "power_mw": 5, "energy_mwh": 1e5}]}, {}),
    "budget": ({"energy_budgets": [{"unit": "G2", "energy_mwh": 20 * 8760}]}, {}),
}


def exact(
    models=(), load="peak", network="dc", shedding="cost", *, rated=True, built=False, scale=1
):
    """`lole_h`, `eens_mwh` and `eic`, and the EENS `by_bus` of B and C."""
    parts = [_g1(models), _g2(models), _ties(models), _two_states(1.0, 0.001 * 40)]
    parts += [_levels(models, load), _forecast(models)]
    hours, by_bus = 0.0, np.zeros(2)
    for state in itertools.product(*(part.items() for part in parts)):
        (g1, g2, ties, spur, (level, wind), factor), chances = zip(*state, strict=True)
        if network != "none":
            g1 = min(g1, ties * (50 if rated else 1000))
        spur_mw = spur * (25 if rated else 1000) if network in ("dc", "ac") else 1000
        at_b = g1 + 15 * built + 5 * ("storage" in models)
        shed = _shed(PEAK_MW * level * factor * scale, at_b, g2 + 10 * wind, spur_mw, shedding)
        hours += 8760 * np.prod(chances) * (shed.sum() > 1e-9)
        by_bus += 8760 * np.prod(chances) * shed
    return {"lole_h": hours, "eens_mwh": by_bus.sum(), "eic": by_bus @ VOLL, "by_bus": by_bus}


def _shed(load_mw, at_b, at_c, spur_mw, shedding):
    least = np.maximum(load_mw - [at_b + min(at_c, spur_mw), at_c + min(at_b, spur_mw)], 0)
    total = max(least.sum(), load_mw.sum() - at_b - at_c)
    wished = {"cost": total, "priority": 0, "minimum": total * load_mw[0] / load_mw.sum()}[shedding]
    of_b = np.clip(wished, max(least[0], total - load_mw[1]), min(total - least[1], load_mw[0]))
    return np.array([of_b, total - of_b])


def _two_states(up, odds_out):
    return {up: 1 / (1 + odds_out), 0: odds_out / (1 + odds_out)}


def _g1(models):
    if "study_area" in models:
        return {110: 1.0}
    if "states" in models:
        return {STATE_MW[state]: hours / 380 for state, hours in STATE_H.items()}
    return _two_states(110, 20 / 380)


def _g2(models):
    up = _two_states(20, 20 / 180 + 0.1 * ("major" in models))[20]
    up *= 0.8 if "maintenance" in models else 1
    return {20: up, 0: 1 - up}


def _ties(models):
    """How many of L1 and L2 are in, from their Markov chain with the weather."""
    wear = (0.1 / 0.9, 0.9 / 0.1) if "storms" in models else (1, 1)
    rates = np.zeros((3, 2, 3, 2))
    for up, sky in np.ndindex(3, 2):
        rates[up, sky, up, 1 - sky] = 1 / (900, 100)[sky]
        if up:
            rates[up, sky, up - 1, sky] = up * 0.002 * wear[sky]
        if up < 2:
            rates[up, sky, up + 1, sky] = (2 - up) / 50
    rates = rates.reshape(6, 6)
    balance = np.vstack([(rates - np.diag(rates.sum(axis=1))).T, np.ones(6)])
    chance = np.linalg.lstsq(balance, np.eye(7)[-1], rcond=None)[0].reshape(3, 2).sum(axis=1)
    standing = 1 / 1.03 if "common_cause" in models else 1
    return dict(enumerate(standing * chance + (1 - standing) * np.eye(3)[0]))


def _levels(models, load):
    """The peak has the wind of the evening."""
    years = ("wind", "calm") if "weather_years" in models else ("wind",)
    shares = {1: 1.0} if load == "peak" else dict(enumerate(DAY_SHARES))
    return {
        (DAY["load"][n], DAY[year][n]): share / len(years)
        for year in years
        for n, share in shares.items()
    }


def _forecast(models):
    return {1 + n / 10: SIGMAS[abs(n)] for n in range(-3, 4)} if "uncertain" in models else {1: 1.0}
