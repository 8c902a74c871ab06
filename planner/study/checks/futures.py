"""Scenarios, typed or generated."""

import math

from planner.language import Text
from planner.study.labels import listed, natural_order
from planner.study.log import Log
from planner.study.records import Draft, Record
from planner.study.scenarios import MOST_GENERATED
from planner.study.sheets import BASE

_ROUNDING = 0.0025  # enough for three of 0.333 or six of 0.167
_USUAL_LOAD_SCALES = (0.5, 2.0)


def check(draft: Draft) -> None:
    scenarios, settings = draft["scenarios"], draft.settings
    if scenarios.sound("scenario", "probability") and not scenarios.has_duplicates:
        check_probabilities(scenarios.records, draft.log)
    for scenario in scenarios:
        _check_scenario(scenario, draft.log)
    _check_one_option_each(draft)
    if len(set(settings["load_growth_pct"])) < len(settings["load_growth_pct"]):
        draft.log.error(
            settings.place("load_growth_pct"),
            Text("load_growth_pct lists a value twice."),
            Text("List each once; for unequal probabilities, use the sheet scenarios."),
        )
    if settings.sound("generate_scenarios", "options_per_scenario"):
        if settings["generate_scenarios"] == "no":
            _check_typed(draft)
        elif draft["generators"].sound("option"):
            _check_generated(draft)


def check_probabilities(rows: list[Record], log: Log) -> None:
    blank = [row for row in rows if not row.filled("probability")]
    if len(blank) == len(rows):
        return
    remedy = Text(
        "Fill in every probability so that they add up to 1, or leave all blank for equal ones."
    )
    for row in blank:
        log.error(
            row.place("probability"), Text("{column} is blank.", column="probability"), remedy
        )
    if blank:
        return
    total = math.fsum(row["probability"] for row in rows)
    place = rows[0].place("probability")
    problem = Text("The probabilities add up to {total:.10g}.", total=total)
    if abs(total / 100 - 1) <= _ROUNDING:
        log.note(place, problem, Text("They are read as percentages."))
    elif abs(total - 1) > _ROUNDING:
        log.error(place, problem, remedy)
    elif abs(total - 1) > 1e-9:
        log.note(place, problem, Text("They are scaled to add up to 1."))


def _check_scenario(scenario: Record, log: Log) -> None:
    scale = scenario["load_scale"]
    if not _USUAL_LOAD_SCALES[0] <= scale <= _USUAL_LOAD_SCALES[1]:
        log.warning(
            scenario.place("load_scale"),
            Text("load_scale multiplies every load by {scale:g}.", scale=scale),
            Text("If you mean a growth, 5 % more is 1.05."),
        )
    if scenario.values.keys() == {"scenario"} and len(scenario["scenario"].split()) > 3:
        log.warning(
            scenario.place("scenario"),
            Text(
                '"{name}" stands alone in its row, and counts as a scenario.',
                name=scenario["scenario"],
            ),
            Text("Delete the row if it is a remark."),
        )
    if scenario["scenario"] == BASE and (scenario["options"] or scale != 1):
        log.warning(
            scenario.place("scenario"),
            Text("base is also the name of the system with no option and the load as typed."),
            Text("Choose another name."),
        )


def _check_one_option_each(draft: Draft) -> None:
    for unit in draft["generators"]:
        if ";" in (unit["option"] or ""):
            unit.faulty.add("option")
            draft.log.error(
                unit.place("option"),
                Text(
                    'option is "{value}", but a unit belongs to one option only.',
                    value=unit["option"],
                ),
                Text("Give it an option of its own, and list that in the scenarios that have it."),
            )


def _check_typed(draft: Draft) -> None:
    scenarios, units = draft["scenarios"], draft["generators"]
    if draft.settings["load_growth_pct"]:
        _check_count(draft, max(len(scenarios), 1), "load_growth_pct")
    taken = {name for names in scenarios.distinct("options") for name in names}
    unused = sorted(units.distinct("option") - taken, key=natural_order)
    if unused and scenarios.sound("options") and units.sound("option"):
        draft.log.warning(
            units.grouped("option")[unused[0]][0].place("option"),
            Text(
                "No scenario takes these options, so their units never run: {options}.",
                options=listed(unused),
            ),
            Text("List them in the sheet scenarios, or set generate_scenarios."),
        )


def _check_generated(draft: Draft) -> None:
    settings, log = draft.settings, draft.log
    options, size = len(draft["generators"].distinct("option")), settings["options_per_scenario"]
    if not options:
        log.error(
            settings.place("generate_scenarios"),
            Text("Scenarios cannot be generated, because no unit has an option."),
            Text(
                "Fill in the column option of generators. Load growth alone needs only "
                "load_growth_pct."
            ),
        )
    elif not size or size > options:
        log.error(
            settings.place("options_per_scenario" if size else "generate_scenarios"),
            Text("Each generated scenario must take from 1 to {options} options.", options=options),
            Text("Set options_per_scenario to a number in that range."),
        )
    else:
        _check_picks(draft, options, size)
    if draft["scenarios"].records:
        log.note(
            draft["scenarios"].place, Text("The generated scenarios replace those of this sheet.")
        )


def _check_picks(draft: Draft, options: int, size: int) -> None:
    combinations, count = math.comb(options, size), draft.settings["generate_scenarios"]
    if count != "all" and count > combinations:
        draft.log.error(
            draft.settings.place("generate_scenarios"),
            Text(
                "generate_scenarios is {count:,}, but the ways to pick {size} of {options} options "
                "number only {combinations:,}.",
                count=count,
                size=size,
                options=options,
                combinations=combinations,
            ),
            Text("Ask for fewer, or for all."),
        )
    else:
        _check_count(draft, combinations if count == "all" else count, "generate_scenarios")


def _check_count(draft: Draft, before_growth: int, setting: str) -> None:
    count = before_growth * max(len(draft.settings["load_growth_pct"]), 1)
    if count > MOST_GENERATED:
        draft.log.error(
            draft.settings.place(setting),
            Text(
                "That makes {count:,} scenarios, and at most {most:,} can be generated.",
                count=count,
                most=MOST_GENERATED,
            ),
            Text(
                "Set generate_scenarios to a smaller number of random picks, or list fewer growths."
            ),
        )
