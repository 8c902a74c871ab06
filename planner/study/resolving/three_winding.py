"""A three-winding transformer as a star point and three branches."""

from collections import Counter

from planner.language import Text
from planner.study.records import Draft, Record
from planner.study.resolving.circuits import refuse_taken_names

SMALLEST_X_PU = 1e-6  # stands for an ideal connection

_SIDES = ("hv", "mv", "lv")
_PAIRS = (("hv", "mv"), ("mv", "lv"), ("hv", "lv"))


def add_stars(draft: Draft) -> None:
    """T1 becomes the bus T1#star and the branches T1#hv, T1#mv and T1#lv."""
    buses, branches, transformers = draft["buses"], draft["branches"], draft["transformers_3w"]
    known = {bus["bus"]: bus for bus in buses}
    taken = buses.distinct("bus") | branches.distinct("branch")
    _warn_of_live_tertiaries(draft)
    for row in transformers:
        if row.faulty or not _has_three_buses(row, known, draft):
            branches.complete = False
            continue
        name = row["transformer"]
        star, windings = f"{name}#star", [f"{name}#{side}" for side in _SIDES]
        refuse_taken_names(row, "transformer", [star, *windings], taken, draft.log)
        hv_bus = known[row["hv_bus"]]
        values = {"bus": star} | {name: hv_bus[name] for name in ("vn_kv", "area") if hv_bus[name]}
        buses.records.append(Record(buses.sheet.columns, row.home, values=values))
        branches.records += [_winding(row, side, star, draft) for side in _SIDES]
        row.values.pop("project", None)  # the windings have them now
        row.values.pop("retired_by", None)


def star_impedances(hv_mv: complex, mv_lv: complex, hv_lv: complex) -> list[complex]:
    """Of the three windings, from those measured between pairs, all on one base."""
    half_sum = (hv_mv + mv_lv + hv_lv) / 2
    return [half_sum - mv_lv, half_sum - hv_lv, half_sum - hv_mv]


def _has_three_buses(row: Record, known: dict[str, Record], draft: Draft) -> bool:
    ends = {row[f"{side}_bus"] for side in _SIDES}
    if len(ends) < 3:
        draft.log.error(
            row.place("lv_bus"),
            Text("Two windings are on the same bus."),
            Text("Correct one of the two."),
        )
    return len(ends) == 3 and ends <= known.keys()


def _winding(row: Record, side: str, star: str, draft: Draft) -> Record:
    def between(first: str, second: str) -> float:
        mva = row["vk_base_mva"] or min(row[f"sn_{first}_mva"], row[f"sn_{second}_mva"])
        return row[f"vk_{first}_{second}_pct"] / 100 * draft.settings["base_mva"] / mva

    x_pu = star_impedances(*(between(*pair) for pair in _PAIRS))[_SIDES.index(side)].real
    kept = ["project", "retired_by", *(["failures_per_year", "repair_h"] if side == "hv" else [])]
    values = {
        "branch": f"{row['transformer']}#{side}",
        "from_bus": row[f"{side}_bus"],
        "to_bus": star,
        "kind": "transformer",
        "x_pu": x_pu if abs(x_pu) > SMALLEST_X_PU else SMALLEST_X_PU,
        "rating_mw": row[f"sn_{side}_mva"],
        **({} if side == "hv" else {"failures_per_year": 0.0}),
        **{name: row[name] for name in kept if name in row.values},
    }
    places = {name: row.place(name) for name in kept}
    whole = row["transformer"]
    return Record(draft["branches"].sheet.columns, row.home, places, values, part_of=whole)


def _warn_of_live_tertiaries(draft: Draft) -> None:
    """Opening one winding is the whole outage only if nothing hangs on the third."""
    uses = Counter(bus["bus"] for bus in draft.load_buses)
    for sheet in ("generators", "branches", "transformers_3w"):
        ends = draft[sheet].sheet.references_to("buses")
        uses.update(row[end] for row in draft[sheet] for end in ends)
    for row in draft["transformers_3w"]:
        if uses[row["lv_bus"]] > 1 and uses[row["mv_bus"]] > 1 and row["failures_per_year"] != 0:
            draft.log.warning(
                row.place("lv_bus"),
                Text(
                    'An outage of "{name}" opens its high-voltage winding only, so power can '
                    "still pass between the other two.",
                    name=row["transformer"],
                ),
                Text("The risk at those two buses may be understated."),
            )
