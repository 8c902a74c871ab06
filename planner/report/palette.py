"""The colours of every report. Those that stand side by side in a chart are steps of lightness,
and pit blue against orange, so they stay apart for colour-blind eyes and in grey print.
"""

INK = "#16365C"
MUTED = "#56606B"  # secondary text
ORANGE = "#DB8000"
SKY = "#9CC9EA"
PALE = "#EDF3F9"
BLUE = "#2F74B5"  # lines, where the sky is too faint
GREY = "#8A939C"
RULE = "#D3D9DF"
CAUTION = "#FFF4DC"
HEAT = ("#FFFFFF", "#E08214")  # black figures can be read on all of it
RISK = ("#FBE3A8", ORANGE, "#5C1F00")  # from low to high
