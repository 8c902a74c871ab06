"""From a cost in each scenario to regrets, scores and places. Rankings and appraisals share it.

The sheet `cells` has a row for each alternative and scenario, and the sheet `ranking` one for each
alternative.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planner.language import Text
from planner.report.digits import Amount, value_of
from planner.report.document import Column, Content, Kind
from planner.report.model.cells import (
    Cell,
    Formula,
    Input,
    LiveSheet,
    Row,
    block,
    least_where,
    quoted,
)
from planner.report.model.investment import ALTERNATIVE
from planner.report.rank.terms import CRITERIA

STANDINGS = Text("Standings")
SCORE = Text("Regret by the criterion")
RANK = Column(Text("Rank"), Kind.GIVEN)
SCENARIO = Column(Text("Scenario"))
IN_SCENARIO = "EXACT([cells.scenario],[@scenario])"

_RANK_AS_RUN = replace(RANK, title=Text("{title}, in the run", title=RANK.title))


@dataclass(frozen=True)
class Regrets:
    content: Content
    scenarios: Sequence[Content]
    kind: Kind  # of its sums of money
    cost: str  # of a row of `cells`, with {} where the sheet's name or the @ goes
    lowest: Sequence[float]  # cost, by scenario

    def of_cell(self, scenario: int, regret: Amount) -> dict[str, Cell]:
        gap = f"{self.cost.format('@')}-[scenarios.lowest:{scenario}]"
        weighted = value_of(regret) * self.scenarios[scenario]["probability"]
        return {
            "regret": Formula(f"IF({gap}>tie_margin,{gap},0)", regret),
            "weighted": Formula(f"[@regret]*[scenarios.weight:{scenario}]", weighted),
        }

    @property
    def cell_columns(self) -> dict[str, Column]:
        return {
            "regret": Column(Text("Regret"), self.kind),
            "weighted": Column(Text("Regret times probability"), self.kind),
        }

    def scores(self, position: int, row: Content) -> dict[str, Cell]:
        """Of the alternative that has this position in `cells`."""
        regret, weighted = (
            block(f"cells.{key}", position, len(self.scenarios)) for key in ("regret", "weighted")
        )
        texts = f"SUM({weighted})", f"MAX({regret})", f"MAX({weighted})"
        chosen = "NA()"
        for key, title in reversed(CRITERIA.items()):
            chosen = f"IF(criterion={quoted(title, self.content)},[@{key}],{chosen})"
        score = value_of(row[self.content["criterion"]])
        return {
            **{key: Formula(text, row[key]) for key, text in zip(CRITERIA, texts, strict=True)},
            "score": Formula(chosen, score),
            "score_as_run": score,
        }

    @property
    def score_columns(self) -> dict[str, Column]:
        return {key: Column(title, self.kind) for key, title in CRITERIA.items()}

    @property
    def working_columns(self) -> dict[str, Column]:
        return {
            "score": Column(SCORE, self.kind),
            "place": Column(Text("Place, with ties broken"), Kind.GIVEN),
            "rank_as_run": _RANK_AS_RUN,
            "score_as_run": Column(Text("{title}, in the run", title=SCORE), self.kind),
        }

    def scenarios_sheet(self, more: dict[str, Column], rows: Sequence[Row]) -> LiveSheet:
        """`more` are the analysis's own columns, of which `lowest` is filled here."""
        lowest = least_where(self.cost.format("cells."), IN_SCENARIO)
        probability = Column(Text("Probability"), Kind.GIVEN)
        columns = {
            "scenario": SCENARIO,
            "probability": probability,
            "weight": Column(Text("Scaled to add up to 1"), Kind.GIVEN),
            **more,
            "as_run": replace(
                probability, title=Text("{title}, in the run", title=probability.title)
            ),
        }
        filled: list[Row] = [
            {
                **own,
                "scenario": row["scenario"],
                "probability": Input(row["probability"], f"probability_{row['scenario']}"),
                "weight": Formula("[@probability]/sum_of_probabilities", row["probability"]),
                "lowest": Formula(lowest, least),
                "as_run": row["probability"],
            }
            for row, least, own in zip(self.scenarios, self.lowest, rows, strict=True)
        ]
        note = Text("If you change one probability, change the others too, or all are scaled.")
        return LiveSheet("scenarios", Text("Scenarios"), Text("Scenarios"), columns, filled, note)

    def standings_sheet(self, ranking: LiveSheet) -> LiveSheet:
        """`ranking` keeps the order of the run, so that each row stays beside its errors."""
        columns = {
            "rank": RANK,
            "alternative": ALTERNATIVE,
            "score": Column(SCORE, self.kind),
            "rank_as_run": _RANK_AS_RUN,
        }
        as_run = ranking.as_stored().table
        values = {key: as_run.values(list(ranking.columns).index(key)) for key in columns}
        rows: list[Row] = [
            {
                key: Formula(f"INDEX([ranking.{key}],MATCH({n + 1},[ranking.place],0))", found[n])
                for key, found in values.items()
            }
            for n in range(len(ranking.rows))
        ]
        title = Text("The alternatives at the present inputs, best first")
        return LiveSheet("standings", STANDINGS, title, columns, rows)


def placed(rank: int, place: int, rank_formula: str, cheaper: str) -> dict[str, Cell]:
    """Alternatives that tie share a rank. Of those, the one with less of `cheaper` goes first."""
    cost, own = f"[ranking.{cheaper}]", f"[@{cheaper}]"
    tied_before = f"({cost}<{own})+({cost}={own})*(ROW({cost})<ROW({own}))"
    before = f"([ranking.rank]<[@rank])+([ranking.rank]=[@rank])*({tied_before})"
    return {
        "rank": Formula(rank_formula, rank),
        "rank_as_run": rank,
        "place": Formula(f"1+SUMPRODUCT({before})", place),
    }
