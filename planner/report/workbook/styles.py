"""How cells look."""

from typing import Any

from planner.report import palette

Style = dict[str, Any]

TITLE: Style = {"bold": True, "font_size": 14, "font_color": palette.INK}
QUIET: Style = {"font_color": palette.MUTED}
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
RULED: Style = {"bottom": 1, "bottom_color": palette.RULE}
TOPIC: Style = {"bold": True, "font_color": palette.INK}
HEADER: Style = {"bold": True, "font_color": "white", "bg_color": palette.INK} | WRAPPED
MARKED: Style = {"bold": True, "bg_color": palette.PALE}
INPUT: Style = {
    "bg_color": "#FFF2B3",
    "font_color": "#0000C0",
    "border": 1,
    "border_color": palette.GREY,
}
AS_RUN: Style = {"bg_color": palette.MUTED}  # the heading of what does not follow the inputs
FADED: Style = {"font_color": palette.GREY}
STALE: Style = FADED | {"font_strikeout": True}
ALERT: Style = {"bold": True, "font_color": "#5C1F00", "bg_color": "#FBD9A8"}
