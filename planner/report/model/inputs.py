"""The settings that a reviewer may change, and the checks that watch over every input."""

from collections.abc import Sequence

from planner.language import Text
from planner.report.document import Column, Content, Kind
from planner.report.model.cells import Formula, Input, LiveSheet, Row, quoted
from planner.report.model.investment import PROJECT_INPUTS
from planner.report.phrases import Joined
from planner.report.rank.terms import CRITERIA
from planner.study.sheets import BASE

INPUTS = Text("Inputs")
AS_RUN = Text("The inputs are those of the run. Columns with a grey heading do not follow them.")
CONTROLS = ("inputs", "checks", "standings")  # sheets that mean nothing without formulas
CHANGED, STATUS = "inputs_changed", "model_status"  # names of cells

_TIE = 1e-10  # as the ranking has it: a share of the largest of the scenarios' lowest costs
_NEW_RUN = Text("Needs a new simulation")


def inputs_sheet(content: Content) -> LiveSheet:
    settings = content["run"]["settings"]
    cells = [
        (
            Text("Discount rate (%)"),
            Input(number(settings["discount_rate_pct"]), "discount_rate_pct", most=100),
            Text("Type 8 for 8 %."),
        ),
        (
            Text("Criterion"),
            Input(CRITERIA[content["criterion"]], "criterion", choices=[*CRITERIA.values()]),
            Text("Choose from the list."),
        ),
    ]
    if content["command"] == "appraise":
        threshold = Input(number(settings["bcr_threshold"]), "bcr_threshold")
        cells.append((Text("Threshold of the ratio"), threshold, Text("Below it, none is chosen.")))
    rows: list[Row] = [
        {"input": title, "value": cell, "as_run": cell.value, "remark": remark}
        for title, cell, remark in cells
    ]
    rows += [{"input": topic, "remark": remark} for topic, remark in _guidance(content)]
    columns = {
        "input": Column(Text("Input")),
        "value": Column(Text("Value"), Kind.GIVEN),
        "as_run": Column(Text("In the run"), Kind.GIVEN),
        "remark": Column(Text("Remark")),
    }
    note = Text("Change the yellow cells of this workbook, and the formulas follow.")
    return LiveSheet("inputs", INPUTS, Text("What you can change here"), columns, rows, note)


def number(typed: float | str) -> float:
    """A setting under 1 % is recorded with its sign, as "0.5%"."""
    return float(typed.removesuffix("%")) if isinstance(typed, str) else typed


def _guidance(content: Content) -> list[tuple[Text, Text]]:
    rows = [
        (
            Text("Cost of each project"),
            Text("Capital cost, life, upkeep or a given yearly cost: on the sheet Projects."),
        ),
        (Text("Probability of each scenario"), Text("On the sheet Scenarios.")),
        (
            _NEW_RUN,
            Text(
                "Every other input: the network, loads, units, fuel costs, outage rates, the cost "
                "of interruptions, what each alternative builds and when, the horizon, and the "
                "other settings."
            ),
        ),
        (
            Text("Does not follow the inputs"),
            Text(
                "Standard errors, probabilities of being best, the summary, every column or sheet "
                "that is marked in grey, the PDF and results.json. For those, make the change in "
                "the study and run it again."
            ),
        ),
    ]
    search = Text(
        "These plans were found at the inputs of the run. At others, a plan that is not here may "
        "be better, and one that is here may break the budget."
    )
    return [*rows, (Text("Needs a new search"), search)] if "plans" in content else rows


def tie_margin(lowest: Sequence[float]) -> float:
    return _TIE * max(map(abs, lowest))


def checks_sheet(content: Content, lowest: Sequence[float]) -> LiveSheet:
    """`lowest` is the least cost in each scenario."""
    ranges = [("inputs.value", "inputs.as_run"), ("scenarios.probability", "scenarios.as_run")]
    if content["projects"]:
        ranges += [(f"projects.{key}", f"projects.{key}_as_run") for key in PROJECT_INPUTS]
    differ = "+".join(f'SUMPRODUCT(--([{now}]&""<>[{then}]&""))' for now, then in ranges)
    moved = "SUMPRODUCT(--(ABS([ranking.score]-[ranking.score_as_run])>10*tie_margin+0.001))"
    margin = f"{_TIE:.0E}*MAX(MAX([scenarios.lowest]),-MIN([scenarios.lowest]))"
    cells = {
        Text("The probabilities add up to"): Formula(
            "SUM([scenarios.probability])", 1.0, "sum_of_probabilities"
        ),
        Text("Costs closer than this are a tie"): Formula(margin, tie_margin(lowest), "tie_margin"),
        Text("1 if every input is valid"): Formula(_valid(content), 1, "inputs_valid"),
        Text("1 if anything was changed"): Formula(
            f"IFERROR(MIN(1,{differ}+{moved}),1)", 0, CHANGED
        ),
        Text("Status"): _status(content),
    }
    columns = {"item": Column(Text("Item")), "value": Column(Text("Value"))}
    rows: list[Row] = [{"item": item, "value": cell} for item, cell in cells.items()]
    return LiveSheet("checks", Text("Checks"), Text("Checks on the inputs"), columns, rows)


def _valid(content: Content) -> str:
    conditions = [
        "ISNUMBER(discount_rate_pct)",
        "discount_rate_pct>=0",
        "discount_rate_pct<=100",
        "COUNT([scenarios.probability])=ROWS([scenarios.probability])",
        "MIN([scenarios.probability])>=0",
        "COUNT([ranking.score])=ROWS([ranking.score])",
    ]
    if content["command"] == "appraise":
        conditions.append("ISNUMBER(bcr_threshold)")
    for key in PROJECT_INPUTS if content["projects"] else ():
        conditions += [
            f"COUNT([projects.{key}])=COUNTA([projects.{key}])",
            f"MIN([projects.{key}])>=0",
        ]
    return f"IFERROR(IF(AND({','.join(conditions)}),1,0),0)"


def _status(content: Content) -> Formula:
    def said(text: Text) -> str:
        return quoted(text, content)

    def then(condition: str, text: Text) -> str:
        return f'IF({condition}," "&{said(text)},"")'

    first = "[standings.alternative:0]"
    allowed = content.get("proposed_rows", {}).get("alternatives")
    if allowed and all(row["alternative"] != BASE for row in allowed):
        first = f'IF(EXACT({first},"{BASE}"),[standings.alternative:1],{first})'  # it breaks a rule
    changed = [
        f'{said(Text("Inputs were changed. First now:"))}&" "&{first}&"."',
        then("COUNTIF([ranking.rank],1)>1", Text("It is a tie.")),
        then(
            "ABS(sum_of_probabilities-1)>0.000001",
            Text("The probabilities do not add up to 1, so they were scaled until they do."),
        ),
        then(
            "AND(discount_rate_pct>0,discount_rate_pct<1)",
            Joined([Text("The discount rate is under 1 %."), Text("Type 8 for 8 %.")]),
        ),
        f'" "&{said(Text("What is struck out is of the run, and out of date."))}',
    ]
    invalid = Text("An input is missing or out of range. Do not use these figures.")
    text = f"IF(inputs_valid=0,{said(invalid)},IF({CHANGED}=0,{said(AS_RUN)},{'&'.join(changed)}))"
    return Formula(text, AS_RUN, STATUS)
