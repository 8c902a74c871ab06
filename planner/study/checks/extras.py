"""The settings that ask for further results, and the commands that give them."""

from collections.abc import Iterator

from planner.language import Text
from planner.study.study import Study
from planner.study.years import with_unserved_price

_OF_ONE_SYSTEM = ("split", "component_importance")
_TARGETS = ("lole_target_h", "eens_target_mwh", "new_entry_per_mw_year")
_OF_ALTERNATIVES = (*_TARGETS, "equal_risk", "chronology_years", "compare_networks")


def unanswered(command: str, study: Study) -> Iterator[Text]:
    """A note for each that is set and that the command does not answer."""
    settings, typed = study.settings, study.settings.to_dict()
    asked = [key for key in (*_OF_ONE_SYSTEM, *_OF_ALTERNATIVES) if getattr(settings, key)]
    for key in asked if command != "reliability" else ():
        values = {"key": key, "value": typed[key], "command": command}
        if key in _OF_ONE_SYSTEM:
            yield Text("{key} = {value} adds to the reliability command only.", **values)
        elif not study.buses:
            yield Text("{key} = {value} is not used: the study has no network.", **values)
        elif command == "screen" or (command == "expand" and not with_unserved_price(study).priced):
            yield Text(
                "{key} = {value} is not used by this run of {command}. reliability, rank and "
                "appraise use it.",
                **values,
            )
        elif command == "expand" and key in _TARGETS:
            yield Text(
                "{key} = {value} does not steer the search for plans. Those that were ranked are "
                "held against it afterwards.",
                **values,
            )
