"""Small random studies, full of the ties, islands and bottlenecks that trip a solver."""

import numpy as np

from planner.study.build import study_from_rows

DAMAGE = [
    {"sector": sector, "duration_min": minutes, "cost_per_kw": cost}
    for sector, costs in {"homes": (0.1, 1, 20), "mills": (2, 5, 12), "shops": (1, 9, 30)}.items()
    for minutes, cost in zip((1, 60, 480), costs, strict=True)
]


def random_sheets(rng, buses, *, hours=0, awkward=False):
    """`awkward` adds taps, a phase shifter and a series capacitor."""
    pick = rng.choice
    sheets = {"buses": [], "generators": [], "branches": [], "sector_mix": [], "damage": DAMAGE}
    for bus in range(buses):
        peak_mw = float(pick([0, 20, 40, 40, rng.uniform(5, 90)])) if bus else 50.0
        priority = pick([1, 2, 3, None]) if bus else 2
        sheets["buses"].append({"bus": f"B{bus}", "peak_mw": peak_mw, "priority": priority})
        sector = str(pick(["homes", "mills", "shops"]))
        sheets["sector_mix"].append({"bus": f"B{bus}", "sector": sector, "share_pct": 100})
    for unit in range(rng.integers(2, buses + 2)):
        sheets["generators"].append(
            {
                "unit": f"G{unit}",
                "bus": f"B{rng.integers(buses)}",
                "pmax_mw": float(pick([40, 80, rng.uniform(30, 150)])),
                "cost_per_mwh": float(pick([10, 10, 25, 40])),
                "mttf_h": float(rng.uniform(300, 900)),
                "mttr_h": float(rng.uniform(2, 30)),
            }
        )
    ends = [(bus, rng.integers(bus)) for bus in range(1, buses)]
    ends += [pick(buses, 2, replace=False) for _ in range(rng.integers(buses))]
    for branch, (first, second) in enumerate(ends):
        rating_mw = float(pick([20, 40, 60, rng.uniform(15, 120), 200]))
        sheets["branches"].append(
            {
                "branch": f"L{branch}",
                "from_bus": f"B{first}",
                "to_bus": f"B{second}",
                "x_pu": float(pick([0.1, 0.1, rng.uniform(0.05, 0.4)])),
                "r_pu": float(pick([0, 0.01, rng.uniform(0.005, 0.05)])),
                "rating_mw": "unlimited" if rating_mw == 200 else rating_mw,
                "emergency_rating_mw": None if rating_mw == 200 else rating_mw * 1.25,
                "failures_per_year": float(rng.uniform(2, 12)),
                "repair_h": float(rng.uniform(2, 20)),
                "transient_per_year": float(pick([0, 15])),
            }
        )
    if awkward:
        pick(sheets["branches"]).update(tap=1.05, shift_deg=float(pick([-0.4, 0.4])))
        pick(sheets["branches"]).update(x_pu=-0.011)
    if hours:
        _add_profiles(rng, sheets, hours)
    return sheets


def _add_profiles(rng, sheets, hours):
    sheets["profiles"] = [
        {"hour": hour + 1, **dict(zip(("load", "mine", "wind"), levels.tolist(), strict=True))}
        for hour, levels in enumerate(rng.uniform(0.3, 1, (hours, 3)))
    ]
    if rng.random() < 0.4:
        sheets["buses"][0]["profile"] = "mine"
    if rng.random() < 0.4:
        sheets["generators"][0]["profile"] = "wind"


def random_settings(rng):
    return {
        "shedding": str(rng.choice(["minimum", "cost", "priority"])),
        "max_shed_pct": int(rng.choice([100, 100, 50, 20, 0])),
        "outage_ratings": str(rng.choice(["normal", "emergency"])),
        "network": str(rng.choice(["dc"] * 7 + ["none"])),
    }


def random_study(seed, most_buses=7, hours=0):
    rng = np.random.default_rng(seed)
    buses = rng.integers(2, most_buses + 1)
    sheets = random_sheets(rng, buses, hours=hours, awkward=rng.random() < 0.25)
    for branch in sheets["branches"] if rng.random() < 0.3 else ():
        if rng.random() < 0.3 and "tap" not in branch:
            branch["kind"] = "dc_link"
    return study_from_rows(sheets, **random_settings(rng))
