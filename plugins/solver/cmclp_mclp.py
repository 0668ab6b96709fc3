"""Two steps: centers by capacitated covering, then helicopters by plain covering."""

from trauma_exp import Plan, Toolkit, hookimpl

PAPER_NAME = "cMCLP-MCLP"
USES = ()
CHOOSES_CENTERS_FIRST = True


@hookimpl
def solve(toolkit: Toolkit) -> Plan:
    centers = toolkit.choose_centers()
    toolkit.record(centers, label="cMCLP, no helicopters yet")
    return toolkit.record(toolkit.place_helicopters(centers, busy_fraction=0), label="MCLP").plan
