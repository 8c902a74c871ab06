"""The tables of a screening."""

from planner.language import Text
from planner.report import ac
from planner.report.digits import rounded
from planner.report.document import Column, Content, Kind, Table, Value
from planner.report.indices import BUS, bus_label
from planner.report.phrases import Joined, Words, enumerated

PROBLEMS = {
    "overload": (Text("overload"), Text("A branch is above its rating")),
    "voltage": (Text("voltage"), Text("A bus is outside its voltage limits")),
    "reactive": (Text("reactive limit"), Text("The units at a bus are at a reactive limit")),
    "isolated": (Text("isolated load"), Text("Load is cut off from all generation")),
    "diverged": (Text("no solution"), Text("The flow has no solution, or generation is short")),
}
_ELEMENTS = {"unit": Text("unit"), "branch": Text("branch"), "shunt": Text("shunt")}
_PROBLEMS = Column(Text("Problems"))
_WORST_OUT = Column(Text("With this out"))
_SHARES = Text(
    "Shares of the time, where 1 is always. The worst value is over single outages at the peak."
)


def problem_names(state: Content) -> Words:
    return Joined([PROBLEMS[problem][0] for problem in state["problems"]], ", ")


def problems(content: Content) -> Table:
    shown = {"problems_at_peak": Text("At the peak")}
    if content["run"]["settings"]["load"] != "peak":
        shown["problems"] = Text("Over the year")
    bound = max(content[key]["unseen_upper_bound"] for key in ("sampling", "sampling_at_peak"))
    unseen = bound and any(not share["value"] for key in shown for share in content[key].values())
    note = Text(
        "A share shown as 0 was never seen; with 95 % confidence it is under {bound:.1g}.",
        bound=bound,
    )
    return Table(
        Text("Share of the time with each problem, where 1 is always"),
        [
            Column(Text("Problem")),
            Column(Text("Meaning")),
            *(Column(t, Kind.INDEX) for t in shown.values()),
        ],
        [
            [*words, *(content[key][problem] for key in shown)]
            for problem, words in PROBLEMS.items()
        ],
        note if unseen else None,
    )


def _worst_out(row: Content) -> Words | None:
    return None if row["worst_out"] is None else ac.out_of_service({"out": row["worst_out"]})


def weak_buses(content: Content) -> Table:
    shares = {
        "low_voltage": Text("Voltage too low"),
        "high_voltage": Text("Voltage too high"),
        "isolated": Text("Isolated"),
        "reactive": Text("At a reactive limit"),
    }
    return Table(
        Text("Weak buses, weakest first"),
        [
            BUS,
            *(Column(title, Kind.INDEX) for title in shares.values()),
            Column(Text("Worst voltage"), Kind.VOLTAGE, "pu"),
            _WORST_OUT,
        ],
        [
            [
                bus_label(content, row["bus"]),
                *(row[key] for key in shares),
                row["worst_voltage_pu"],
                _worst_out(row),
            ]
            for row in content["weak_buses"]
        ],
        _SHARES,
    )


def weak_branches(content: Content) -> Table:
    return Table(
        Text("Weak corridors, most often overloaded first"),
        [
            Column(Text("Branch")),
            Column(Text("Between")),
            Column(Text("Overloaded"), Kind.INDEX),
            Column(Text("Worst loading"), Kind.LOADING, "%"),
            _WORST_OUT,
        ],
        [
            [
                row["branch"],
                enumerated([row["from_bus"], row["to_bus"]]),
                row["overload"],
                row["worst_loading_pct"],
                _worst_out(row),
            ]
            for row in content["weak_branches"]
        ],
        _SHARES,
    )


def overloads(content: Content) -> Table:
    rows: list[list[Value]] = [
        [ac.out_of_service(state), branch, loading_pct]
        for state in (content["intact"], *content["n_minus_1"])
        for branch, loading_pct in state["overloads"].items()
    ]
    rows.sort(key=lambda row: -row[2])  # type: ignore[operator]
    columns = [
        ac.OUT,
        Column(Text("Overloaded branch")),
        Column(Text("Loading"), Kind.LOADING, "%"),
    ]
    return Table(Text("Which outage overloads which branch, at the peak"), columns, rows)


def single_outages(content: Content, *, failing_only: bool) -> Table:
    states = [state for state in content["n_minus_1"] if not (failing_only and state["passes"])]
    states.sort(key=lambda state: (state["passes"], -state["ac_shed_mw"]))
    verdict = [] if failing_only else [Column(Text("Result"))]
    return Table(
        Text("Single outages that fail") if failing_only else Text("Every single outage"),
        [
            ac.OUT,
            Column(Text("Kind")),
            *verdict,
            _PROBLEMS,
            Column(Text("Highest loading"), Kind.LOADING, "%"),
            Column(Text("Lowest voltage"), Kind.VOLTAGE, "pu"),
            ac.REMEDY,
            ac.SHED[1],
        ],
        [
            [
                ac.out_of_service(state),
                _ELEMENTS[state["kind"]],
                *[Text("passes") if state["passes"] else Text("fails")] * len(verdict),
                problem_names(state),
                state["highest_loading_pct"],
                state["lowest_voltage_pu"],
                ac.REMEDIES[state["remedy"]],
                state["ac_shed_mw"],
            ]
            for state in states
        ],
        Text(
            "At the peak. An outage passes if, with no remedy, it breaks no limit and isolates no "
            "load. Reaching a reactive limit is not a failure."
        ),
    )


def states(content: Content) -> Table:
    def figures(found: Content, place: int) -> Words:
        return Joined((Joined([name, rounded(n, place)], ": ") for name, n in found.items()), "; ")

    return Table(
        Text("States with problems at the peak, likeliest first"),
        [
            ac.OUT,
            Column(Text("Probability"), Kind.INDEX),
            _PROBLEMS,
            Column(Text("Overloads"), unit="%"),
            Column(Text("Voltages out of limits"), unit="pu"),
        ],
        [
            [
                ac.out_of_service(s),
                s["probability"],
                problem_names(s),
                figures(s["overloads"], -1),
                figures(s["voltages"], -3),
            ]
            for s in content["states"]
        ],
        Text("All those with one outage or none, and the likeliest with two."),
    )
