"""The risk of each alternative in a ranking or an appraisal, beside its costs."""

from planner.language import Text
from planner.report.digits import value_of, with_margin
from planner.report.document import (
    Column,
    Content,
    Kind,
    Point,
    Section,
    Sheet,
    Table,
    Value,
    first_rows,
)
from planner.report.indices import index_columns
from planner.report.phrases import Joined, enumerated, year_name
from planner.report.rank.terms import labelled, named
from planner.report.reliability.chronology import YEARLY, statistic
from planner.report.reliability.networks import MODELS
from planner.report.reliability.standards import INDICES, TITLE, VERDICTS, limited_index

_ALTERNATIVE, _YEAR = Column(Text("Alternative")), Column(Text("Year"), Kind.YEAR)
_MOST_ROWS = 40
_BRIEF = ("mean", "p95", "tail_mean")  # the figures of a spread that the PDF has room for


def points(content: Content) -> list[Point]:
    """How the leading alternative stands against each limit."""
    leader = content["recommended"] if "recommended" in content else _in_order(content)[0]
    by_target: dict[object, list[Content]] = {}
    for row in _rows(content, "compliance"):
        by_target.setdefault((row["index"], row["economic"]), []).append(row)
    said = [text for rows in by_target.values() for text in _standing(leader, rows)]
    return [Point(TITLE, Joined(said))] if said else []


def sections(content: Content) -> list[Section]:
    if "risk" not in content:
        return []
    tables = [
        _compliance(content),
        _equal_risk(content),
        *(_spread(content, index) for index in ("eens_mwh", "eic")),
        _networks(content),
    ]
    filled = [first_rows(table, _MOST_ROWS) for table in tables if table.rows]
    return [Section(Text("The risk of each alternative"), filled)] if filled else []


def sheets(content: Content) -> list[Sheet]:
    if "risk" not in content:
        return []
    tables = {
        TITLE: _compliance(content),
        Text("Standard by scenario"): _by_scenario(content),
        Text("Equal risk"): _equal_risk(content),
        Text("Yearly spread"): _whole_spread(content),
        Text("Networks"): _networks(content),
    }
    return [Sheet(name, table) for name, table in tables.items() if table.rows]


def _in_order(content: Content) -> list[str]:
    return [row["alternative"] for row in content.get("ranking") or content["alternatives"]]


def _rows(content: Content, part: str) -> list[Content]:
    """Best alternative first. An appraisal does not rank building nothing, which leads."""
    place = {name: n for n, name in enumerate(_in_order(content))}
    rows = content.get("risk", {}).get(part, ())
    return sorted(rows, key=lambda row: place.get(row["alternative"], -1))


def _standing(leader: str, rows: list[Content]) -> list[Text]:
    worst = max(
        (row for row in rows if row["alternative"] == leader),
        key=lambda row: (list(VERDICTS).index(row["verdict"]), value_of(row["found"])),
    )
    found: Text = with_margin(worst["found"])
    if worst["year"] is not None:
        found = Text("{found} in {year}", found=found, year=year_name(worst["year"]))
    said = [
        Text(
            "For {name}, the limit of {target:,.10g} on {index} is {verdict}: it has {found}.",
            name=named(leader),
            target=float(f"{worst['target']:.5g}"),
            index=limited_index(worst),
            verdict=VERDICTS[worst["verdict"]],
            found=found,
        )
    ]
    if worst["verdict"] == "met":
        return said
    unmet = {row["alternative"] for row in rows if row["verdict"] != "met"}
    others = dict.fromkeys(row["alternative"] for row in rows if row["alternative"] not in unmet)
    if not others:
        return [*said, Text("No alternative is shown to meet it.")]
    others_do = Text(
        "The recommendation is by cost alone. The limit is met by {names}.",
        names=enumerated(map(named, others)),
    )
    return [*said, others_do]


def _limit_columns(content: Content) -> list[Column]:
    dated = [_YEAR] if content["risk"]["year"] is not None else []
    return [_ALTERNATIVE, *dated, Column(Text("Index")), Column(Text("Limit"), Kind.INDEX)]


def _limit(row: Content) -> list[Value]:
    dated = [] if row["year"] is None else [row["year"]]
    return [labelled(row["alternative"]), *dated, limited_index(row), row["target"]]


def _compliance(content: Content) -> Table:
    rows = _rows(content, "compliance")
    several = any(len(row["by_scenario"]) > 1 for row in rows)
    columns = [Column(Text("Expected"), Kind.INDEX), Column(Text("Compliance"))]
    columns += [Column(Text("Scenarios that miss it"), Kind.GIVEN)] * several
    return Table(
        Text("Each alternative against the standard"),
        [*_limit_columns(content), *columns],
        [
            [*_limit(row), row["found"], VERDICTS[row["verdict"]]]
            + [sum(s["verdict"] == "missed" for s in row["by_scenario"])] * several
            for row in rows
        ],
        Text(
            "Weighted over the scenarios. Undecided means that the run was too short to tell. The "
            "standard changes no cost and no rank."
        ),
    )


def _by_scenario(content: Content) -> Table:
    columns = [Column(Text("Scenario")), Column(Text("Expected"), Kind.INDEX)]
    return Table(
        Text("Each alternative against the standard, by scenario"),
        [*_limit_columns(content), *columns, Column(Text("Compliance"))],
        [
            [*_limit(row), own["scenario"], own["found"], VERDICTS[own["verdict"]]]
            for row in _rows(content, "compliance")
            for own in row["by_scenario"]
            if len(row["by_scenario"]) > 1
        ],
    )


def _note(content: Content, *texts: Text | None) -> Text:
    year = content["risk"]["year"]
    dated = None if year is None else Text("Of the year {year}.", year=str(year))
    return Joined([dated, *texts])


def _unpriced(content: Content) -> Text | None:
    if content["unserved_pricing"] != "stepped":
        return None
    return Text("Cost is left out, since rationing steps price only the expected loss.")


def _equal_risk(content: Content) -> Table:
    method = Text(
        "All loads grow in proportion, from a peak of {peak:,.1f} MW, until the index is that of "
        "building nothing. Both are weighted over the scenarios. No figure means that no load "
        "gives the same risk.",
        peak=content["risk"]["peak_mw"],
    )
    return Table(
        Text("Extra peak load that each alternative carries at equal risk"),
        [
            _ALTERNATIVE,
            Column(Text("Index")),
            Column(Text("With nothing built"), Kind.INDEX),
            Column(Text("Extra load"), Kind.INDEX, "MW"),
        ],
        [
            [row["alternative"], INDICES[row["index"]], row["base"], row["extra_load_mw"]]
            for row in _rows(content, "equal_risk")
        ],
        _note(content, method),
    )


def _spread_note(content: Content) -> Text:
    years = Text(
        "From {years:,} plain simulated years, the same for all alternatives. Each falls in one "
        "scenario, drawn by its probability.",
        years=content["run"]["settings"]["chronology_years"] or 0,
    )
    return _note(content, years, _unpriced(content))


def _spread(content: Content, index: str) -> Table:
    rows, shown = [r for r in _rows(content, "spread") if index in r["yearly"]], YEARLY[index]
    return Table(
        Text("{figure}, in an average year and in a bad one", figure=shown.title),
        [
            _ALTERNATIVE,
            *(Column(statistic(k, r), shown.kind, shown.unit) for r in rows[:1] for k in _BRIEF),
        ],
        [[labelled(r["alternative"]), *(r["yearly"][index][k] for k in _BRIEF)] for r in rows],
        _spread_note(content),
    )


def _whole_spread(content: Content) -> Table:
    rows = _rows(content, "spread")
    shown = [index for index in YEARLY if rows and index in rows[0]["yearly"]]
    return Table(
        Text("How much one year loses"),
        [_ALTERNATIVE, Column(Text("Statistic")), *(YEARLY[index] for index in shown)],
        [
            [labelled(r["alternative"]), statistic(k, r), *(r["yearly"][i][k] for i in shown)]
            for r in rows
            for k in r["yearly"]["eens_mwh"]
        ],
        _spread_note(content),
    )


def _networks(content: Content) -> Table:
    rows = _rows(content, "networks")
    keys = ["eens_mwh", "lole_h", *(["eic"] if rows and rows[0]["eic"] else [])]
    method = Text(
        "Every row lives through the same outages, weighted over the scenarios. A coarser model "
        "cannot see the worth of the branches that it leaves out."
    )
    return Table(
        Text("Each alternative by model of the network"),
        [_ALTERNATIVE, Column(Text("Network")), *index_columns(content, keys)],
        [[labelled(r["alternative"]), MODELS[r["network"]], *(r[k] for k in keys)] for r in rows],
        _note(content, method, _unpriced(content)),
    )
