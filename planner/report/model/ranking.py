"""The live sheets of a ranking, on yearly or on present cost."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.digits import value_of
from planner.report.document import Column, Content, Kind
from planner.report.expand.tables import built_by
from planner.report.indices import index_columns, indices
from planner.report.model import inputs
from planner.report.model.cells import Cell, Formula, LiveSheet, Row, block, yes_or_no_if
from planner.report.model.investment import (
    ALTERNATIVE,
    CAPEX,
    INVESTMENT,
    YEAR,
    Investments,
    present_value,
)
from planner.report.model.regret import RANK, SCENARIO, SCORE, Regrets, placed
from planner.report.phrases import Joined
from planner.report.rank.tables import TOTAL, ranks
from planner.report.rank.terms import TERMS, base_row, cells_by_alternative, changes, labelled

_TERMS = {term: Column(title, Kind.YEARLY) for term, title in TERMS.items()}
_SIMULATED = [term for term in TERMS if term != "investment"]
_WEIGHTED = Text("Weighted by the probabilities of the scenarios.")
_PROJECTS = Column(Text("Projects"))


def sheets(content: Content) -> list[LiveSheet]:
    model = _Model(content)
    ranking = model.ranking()
    return [
        inputs.inputs_sheet(content),
        *([model.plans()] if "plans" in content else []),
        model.regrets.standings_sheet(ranking),
        ranking,
        model.cost_changes(),
        model.expected_costs(),
        model.regret_matrix(),
        model.by_scenario(),
        *([model.by_year()] if model.years else []),
        model.scenarios(),
        *model.investments.sheets(),
        inputs.checks_sheet(content, model.regrets.lowest),
    ]


class _Model:
    """Every sheet has the alternatives in the order of the run's ranking."""

    def __init__(self, content: Content) -> None:
        self.content, self.rows = content, content["ranking"]
        self.cells = list(cells_by_alternative(content).values())
        self.base = self.rows.index(base_row(content))
        self.investments = Investments(content, self.rows)
        self.years, self.count = self.investments.years, len(content["scenarios"])
        lowest = [
            min(c["total"]["value"] for c in cells) for cells in zip(*self.cells, strict=True)
        ]
        self.regrets = Regrets(content, content["scenarios"], Kind.YEARLY, "[{}total]", lowest)

    def ranking(self) -> LiveSheet:
        columns = {
            "rank": RANK,
            "alternative": ALTERNATIVE,
            "projects": _PROJECTS,
            **self.regrets.score_columns,
            "bcr": Column(Text("Benefit-cost ratio"), Kind.RATIO),
            "probability_best": Column(Text("Probability of being best"), Kind.CHANCE),
            "behind_winner": Column(Text("Behind the first"), Kind.YEARLY),
            "capex": CAPEX,
            "investment": INVESTMENT,
            "saving": Column(Text("Saving"), Kind.YEARLY),
            "net_saving": Column(Text("Net saving"), Kind.YEARLY),
            "robust": Column(Text("Robust")),
            **self.regrets.working_columns,
        }
        note = Joined(
            [
                Text("Lower regret is better. A ratio above 1 saves more than it costs."),
                Text("The alternative base builds nothing."),
                Text("The rows keep the order of the run; the sheet Standings sorts them."),
            ]
        )
        rows = [self._ranked(n, rank) for n, rank in enumerate(ranks(self.content))]
        name = Text("Ranking")
        return LiveSheet("ranking", name, name, columns, rows, note, 2, ["probability_best"])

    def _ranked(self, n: int, rank: int) -> Row:
        row = self.rows[n]
        behind = "1+SUMPRODUCT(--([ranking.score]<[@score]-tie_margin))"
        net = f"[expected.total:{self.base}]-[expected.total:{n}]"
        saved = f"{net}+[@investment]"
        return {
            "alternative": row["alternative"],
            "projects": "; ".join(row["projects"]),
            "probability_best": row["probability_best"],
            **self.regrets.scores(n, row),
            **placed(rank, n + 1, behind, "investment"),
            "behind_winner": Formula("[@score]-MIN([ranking.score])", row["behind_winner"]),
            "capex": self.investments.capex(row["alternative"], row["capex"]),
            "investment": Formula(f"[expected.investment:{n}]", row["expected"]["investment"]),
            "saving": Formula(f"IF(ABS({saved})>tie_margin,{saved},0)", row["saving"]),
            "net_saving": Formula("[@saving]-[@investment]", row["net_saving"]),
            "bcr": Formula('IF([@investment]=0,"",[@saving]/[@investment])', row["bcr"]),
            "robust": yes_or_no_if("[@max_regret]=0", row["robust"], self.content),
        }

    def plans(self) -> LiveSheet:
        position = {row["alternative"]: n for n, row in enumerate(self.rows)}
        columns = {
            "plan": Column(Text("Plan")),
            "capex": Column(Text("Cost to build"), Kind.MONEY),
            "score": Column(SCORE, Kind.YEARLY),
            "eens_mwh": index_columns(self.content, ["eens_mwh"])[0],
            "projects": _PROJECTS,
        }
        rows: list[Row] = [
            {
                "plan": labelled(name := plan["alternative"]),
                "capex": self.investments.capex(name, plan["capex"]),
                "score": Formula(f"[ranking.score:{position[name]}]", plan["regret"]),
                "eens_mwh": plan["eens_mwh"],
                "projects": built_by(plan),
            }
            for plan in self.content["plans"]
        ]
        title = Text("The plans that the run proposed, in its order")
        return LiveSheet("plans", Text("Plans"), title, columns, rows, as_run=["eens_mwh"])

    def cost_changes(self) -> LiveSheet:
        rows: list[Row] = [
            {
                "alternative": row["alternative"],
                **{
                    key: Formula(f"[expected.{key}:{n}]-[expected.{key}:{self.base}]", change)
                    for key, change in changes(row, self.rows[self.base]).items()
                    if change is not None
                },
            }
            for n, row in enumerate(self.rows)
            if n != self.base
        ]
        return LiveSheet(
            "changes",
            Text("Cost changes"),
            Text("Change in expected yearly cost against building nothing"),
            {"alternative": ALTERNATIVE, **_TERMS, "total": TOTAL},
            rows,
            Joined([Text("A negative figure is a saving."), _WEIGHTED]),
        )

    def expected_costs(self) -> LiveSheet:
        columns = {"alternative": ALTERNATIVE, **_TERMS, "total": TOTAL}
        if self.years:
            columns["present_cost"] = Column(Text("Total present cost"), Kind.MONEY)
        note = Text(
            "Every alternative lives through the same outages, so the error of a difference "
            "cannot be read from these levels. The table of changes gives it."
        )
        rows = [self._expected(n, row) for n, row in enumerate(self.rows)]
        title = Text("Expected yearly cost")
        return LiveSheet("expected", Text("Expected costs"), title, columns, rows, note)

    def _expected(self, n: int, row: Content) -> Row:
        found = row["expected"]
        weighted = {
            term: Formula(
                f"SUMPRODUCT({block(f'cells.{term}', n, self.count)},[scenarios.weight])",
                found[term],
            )
            for term in _SIMULATED
            if found[term] is not None
        }
        return {
            "alternative": row["alternative"],
            "investment": self.investments.yearly(row["alternative"], found["investment"]),
            **weighted,
            "total": _total(found),
            "present_cost": Formula("[@total]*SUM([discounting.factor])", found["present_cost"]),
        }

    def regret_matrix(self) -> LiveSheet:
        names = [row["scenario"] for row in self.content["scenarios"]]
        columns = {f"s{s}": Column(name, Kind.YEARLY, shaded=True) for s, name in enumerate(names)}
        rows: list[Row] = [
            {
                "alternative": cells[0]["alternative"],
                **{
                    f"s{s}": Formula(f"[cells.regret:{n * self.count + s}]", value_of(c["regret"]))
                    for s, c in enumerate(cells)
                },
            }
            for n, cells in enumerate(self.cells)
        ]
        return LiveSheet(
            "matrix",
            Text("Regret"),
            Text("Regret of each alternative in each scenario"),
            {"alternative": ALTERNATIVE, **columns},
            rows,
            Text("Zero marks the cheapest in a scenario. The next sheet has the standard errors."),
        )

    def by_scenario(self) -> LiveSheet:
        others = {key: index.column for key, index in indices(self.content).items() if key != "eic"}
        columns = {"alternative": ALTERNATIVE, "scenario": SCENARIO, **_TERMS, "total": TOTAL}
        levelised = Text("Each sum is levelised: it has the present value of its years.")
        return LiveSheet(
            "cells",
            Text("By scenario"),
            Text("Costs and reliability of each alternative in each scenario"),
            columns | self.regrets.cell_columns | others,
            [self._cell(n, s) for n in range(len(self.rows)) for s in range(self.count)],
            levelised if self.years else None,
            frozen_columns=2,
            as_run=others if self.years else (),
        )

    def _cell(self, n: int, scenario: int) -> Row:
        cell = self.cells[n][scenario]
        levelised: dict[str, Cell] = {}
        for term in _SIMULATED if self.years else ():
            if cell[term] is not None:
                by_year = block(f"years.{term}", n * self.count + scenario, len(self.years))
                text = f"{present_value(by_year)}/SUM([discounting.factor])"
                levelised[term] = Formula(text, cell[term])
        return {
            **cell,
            **levelised,
            "investment": Formula(f"[expected.investment:{n}]", cell["investment"]),
            "total": _total(cell),
            **self.regrets.of_cell(scenario, cell["regret"]),
        }

    def by_year(self) -> LiveSheet:
        def rows() -> Iterator[Row]:
            for cell in (cell for cells in self.cells for cell in cells):
                named = {key: cell[key] for key in ("alternative", "scenario")}
                yield from (named | year for year in cell["by_year"])

        columns = {"alternative": ALTERNATIVE, "scenario": SCENARIO, "year": YEAR}
        columns |= {term: _TERMS[term] for term in _SIMULATED}
        name, title = Text("By year and scenario"), Text("Simulated costs of each year")
        return LiveSheet("years", name, title, columns, list(rows()), frozen_columns=3)

    def scenarios(self) -> LiveSheet:
        columns = {
            "lowest": Column(Text("Lowest total cost"), Kind.YEARLY),
            "options": Column(Text("Generation options taken")),
            "load_scale": Column(Text("Load scale"), Kind.GIVEN),
        }
        rows = [
            {"options": "; ".join(row["options"]) or None, "load_scale": row["load_scale"]}
            for row in self.content["scenarios"]
        ]
        return self.regrets.scenarios_sheet(columns, rows)


def _total(costs: Content) -> Formula:
    return Formula("+".join(f"[@{term}]" for term in TERMS), costs["total"])
