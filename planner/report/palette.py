"""The colours of every report. Blue against orange, far apart in lightness, reads the same to
colour-blind eyes and in grey print.
"""

INK = "#16365C"
SKY = "#7DB4DC"
ORANGE = "#E69F00"
GREY = "#8A939C"
MUTED = "#56606B"  # secondary text
RULE = "#D3D9DF"
PALE = "#EDF3F9"
CAUTION = "#FFF4DC"
HEAT = ("#FFFFFF", "#E08214")  # black figures can be read on all of it
