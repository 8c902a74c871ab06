"""Time to failure, yearly rate, repair time and forced outage rate: any two give the rest."""

import math

from planner.language import Text
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.resolving.agreement import derive
from planner.study.sheets import YEAR_H

REPAIR = {"generators": "mttr_h", "branches": "repair_h"}
RATES = ("failures_per_year", "mttf_h", "forced_outage_rate")

_ROUNDING = 0.05  # forced outage rates are mostly given to one or two digits


def resolve(draft: Draft) -> None:
    for sheet, repair in REPAIR.items():
        for record in draft[sheet]:
            complete(record, repair, draft.log)


def complete(record: Record, repair: str, log: Log) -> None:
    """Fill in what follows from the outage data so far."""
    if not record.sound(*RATES, repair):
        record.faulty.update(RATES)
        return
    if record["mttf_h"]:
        derive(record, "failures_per_year", YEAR_H / record["mttf_h"], "mttf_h", log)
    if "forced_outage_rate" in record.values:
        _use_share(record, repair, log)
    if record["failures_per_year"] and not record.filled("mttf_h"):
        derive(record, "mttf_h", YEAR_H / record["failures_per_year"], "failures_per_year", log)
    if repair == "mttr_h" and record["failures_per_year"] == 0:
        record.values.pop(repair, None)  # a unit that never fails has neither time


def unavailability(failures_per_year: float, repair_h: float) -> float:
    return failures_per_year * repair_h / (YEAR_H + failures_per_year * repair_h)


def _use_share(record: Record, repair: str, log: Log) -> None:
    share, rate = record["forced_outage_rate"], record.values.get("failures_per_year")
    down_h = YEAR_H * share / (1 - share)  # for each year in service
    if rate is None:
        if record[repair] or not share:
            rate = down_h / (record[repair] or 1.0)
            derive(record, "failures_per_year", rate, "forced_outage_rate", log)
    elif rate and share and not record.filled(repair):
        derive(record, repair, down_h / rate, "forced_outage_rate", log)
    elif (rate and not record.filled(repair)) or not math.isclose(
        share, unavailability(rate, record[repair] or 0.0), rel_tol=_ROUNDING
    ):
        _report_contradiction(record, repair, log)


def _report_contradiction(record: Record, repair: str, log: Log) -> None:
    rate, typed_pct = record["failures_per_year"], 100 * record["forced_outage_rate"]
    if rate and not record.filled(repair):
        problem = Text("forced_outage_rate is 0, but the row has failures.")
    else:
        problem = Text(
            "forced_outage_rate is {typed:.3g} %, but the other outage data imply an "
            "unavailability of {implied:.3g} %.",
            typed=typed_pct,
            implied=100 * unavailability(rate, record[repair] or 0.0),
        )
    remedy = Text("Correct one of the two, or leave one blank.")
    log.error(record.place("forced_outage_rate"), problem, remedy)
    record.faulty.update((*RATES, repair))
