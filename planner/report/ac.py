"""What any report says of AC flows: where DC disagrees, and the states in trouble."""

from collections.abc import Sequence

from planner.language import Text
from planner.report.document import Block, Column, Content, Kind, Section, Sheet, Table, first_rows
from planner.report.phrases import Joined, Words, enumerated

OUT = Column(Text("Out of service"))
REMEDY = Column(Text("Remedy on AC"))
SHED = [
    Column(Text("Shed on DC"), Kind.INDEX, "MW"),
    Column(Text("Shed on AC"), Kind.INDEX, "MW"),
]
REMEDIES = {
    "no_shedding": Text("no shedding"),
    "shedding": Text("shedding"),
    "opening": Text("opening branches"),
    "unresolved": Text("none found"),
}
DISAGREEMENT = Text("Where DC and AC disagree")


def out_of_service(state: Content) -> Words:
    return Joined(state["out"], "; ") if state["out"] else Text("nothing")


def disagreements(states: Sequence[Content]) -> Table:
    found = [state for state in states if state["disagree"]]
    found.sort(key=lambda state: -abs(state["ac_shed_mw"] - state["dc_shed_mw"]))
    return Table(
        Text("Load shed at the peak, after every remedy"),
        [OUT, *SHED, Column(Text("Buses shed on AC")), REMEDY],
        [
            [
                out_of_service(s),
                s["dc_shed_mw"],
                s["ac_shed_mw"],
                enumerated(s["ac_shed_at"]),
                REMEDIES[s["remedy"]],
            ]
            for s in found
        ],
        Text(
            "Single outages in which the two models differ by more than 10 % and {mw:g} MW. DC "
            "flows see no voltage, reactive power or losses.",
            mw=0.1,
        ),
    )


def disagreement_block(states: Sequence[Content]) -> Block:
    table = disagreements(states)
    if table.rows:
        return first_rows(table)
    return Text("At the peak, DC and AC flows shed about the same load in every single outage.")


def _troubled_states(found: Content) -> Table:
    def obstacle(state: Content) -> Text:
        bus, branch = state["obstacle"]["bus"], state["obstacle"]["branch"]
        return Text("bus {name}", name=bus) if bus else Text("branch {name}", name=branch)

    def outages(state: Content) -> Words:
        names = out_of_service(state)
        return Text("{element} (transient)", element=names) if state["transient"] else names

    return Table(
        Text("States that no control or shedding could bring within limits"),
        [OUT, Column(Text("Probability"), Kind.INDEX), Column(Text("Obstacle")), REMEDY, SHED[1]],
        [
            [outages(s), s["probability"], obstacle(s), REMEDIES[s["remedy"]], s["shed_mw"]]
            for s in found["troubled_states"]
        ],
        Text(
            "Cured by opening branches: {opened:,}. Priced as the loss of all load: "
            "{unresolved:,}. The load shed is the most that was met.",
            opened=found["opened_states"],
            unresolved=found["unresolved_states"],
        ),
    )


def sections(content: Content) -> list[Section]:
    if not (found := content.get("ac")):
        return []
    whose = Text(
        "The comparison is for alternative {alternative} in scenario {scenario}.",
        alternative=found["alternative"],
        scenario=found["scenario"],
    )
    blocks = [whose, disagreement_block(found["single_outages"])]
    if found["troubled_states"]:
        blocks.append(first_rows(_troubled_states(found)))
    return [Section(DISAGREEMENT, blocks)]


def sheets(content: Content) -> list[Sheet]:
    if not (found := content.get("ac")):
        return []
    return [
        Sheet(Text("DC and AC"), disagreements(found["single_outages"])),
        Sheet(Text("States in trouble"), _troubled_states(found)),
    ]
