"""Where in the network things can fail."""

from collections.abc import Iterator

from planner.language import Text
from planner.report.document import Content, Point


def points(content: Content) -> Iterator[Point]:
    if areas := content["run"]["settings"].get("study_area"):
        yield Point(
            Text("Study area"),
            Text(
                "Only what is in or tied to these areas can fail: {areas}. Elsewhere, loads, "
                "ratings and maintenance still count, but nothing fails, so the risk there and "
                "that of relying on imports are understated.",
                areas=areas.replace(";", ", "),
            ),
        )
