"""The colors of every figure and page."""

# Okabe and Ito's colors, which stay apart in the common kinds of color blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000", "#f0e442")
# By the outcome's name, in the order of `Outcome`. Patients in time are the two blues.
OUTCOME_COLORS = {
    "ground": "#0072b2",
    "air": "#56b4e9",
    "no_helicopter": "#e69f00",
    "centers_full": "#cc79a7",
    "out_of_reach": "#8c2d04",
    "not_flying": "#f0362a",
}
INK, MUTED, RULE = "#1b2733", "#566370", "#d9dee3"
