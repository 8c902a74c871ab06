"""The models that `expand` and `screen` cannot honour."""

from planner.language import Text
from planner.study.checks.energy import AREAS, LIMITED_ENERGY, UNCERTAIN_LOAD, WEATHER_YEARS
from planner.study.findings import StudyError
from planner.study.study import Study

_NOT_SCREENED = ("unit_states", "maintenance", "weather")  # its elements are up or down, alone


def refuse_in(command: str, study: Study) -> None:
    screens = command == "screen"  # always on AC flows, whatever the setting `network`
    used = [
        (AREAS, None, study.settings.network == "areas" and not screens),
        (UNCERTAIN_LOAD, None, study.settings.load_uncertainty_pct),
        (LIMITED_ENERGY, None, study.limits_energy),
        (WEATHER_YEARS, None, study.varies_weather),
        *(
            (Text("the sheet {sheet}", sheet=sheet), sheet, screens and getattr(study, sheet))
            for sheet in _NOT_SCREENED
        ),
    ]
    for feature, sheet, is_used in used:
        if is_used:
            raise StudyError.of(
                Text(
                    "planner {command} cannot honour {feature}.", command=command, feature=feature
                ),
                Text(
                    "Run it on the study without that. reliability, rank and appraise do model it."
                ),
                sheet=sheet,
                language=study.settings.language,
            )
