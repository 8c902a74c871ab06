"""What is assumed of storage, of the load forecast and of the order of days."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.document import Content, Point


def points(content: Content) -> Iterator[Point]:
    if content["study"]["inventory"]["storage"]:
        yield Point(
            Text("Storage"),
            Text(
                "It follows the cheapest schedule of the intact network, and leaves it only to "
                "avoid shedding. It may therefore be empty when an outage begins."
            ),
        )
    if deviation := content["run"]["settings"].get("load_uncertainty_pct"):
        yield Point(
            Text("Load forecast"),
            Text(
                "The forecast has a standard deviation of {number:g} %. The indices are the mean "
                "over seven levels of load, weighted by the normal distribution. Dispatch costs "
                "and lists of contingencies are at the forecast.",
                number=float(str(deviation).removesuffix("%")),
            ),
        )
    if resamples := content["run"]["settings"].get("day_resamples"):
        yield Point(
            Text("Order of days"),
            Text(
                "The days of each month are shuffled, with all profiles together. Shuffles: "
                "{count:,}. The errors do not cover the luck of the shuffles.",
                count=resamples,
            ),
        )
