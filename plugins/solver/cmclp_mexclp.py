"""Two steps: centers by capacitated covering, then helicopters by Daskin's expected covering."""

from trauma_exp import Instance, Plan, Toolkit, hookimpl

PAPER_NAME = "cMCLP-MEXCLP"
USES = ()
CHOOSES_CENTERS_FIRST = True
MOST_BUSY = 0.99


@hookimpl
def solve(instance: Instance, toolkit: Toolkit) -> Plan:
    centers = toolkit.choose_centers()
    toolkit.record(centers, label="cMCLP, no helicopters yet")
    flows = centers.air_flows
    duty_min = 60 * instance.duty_hours[flows.heliport]
    erlangs = float(flows.per_day @ (flows.mission_min / duty_min.clip(min=1e-9)))
    busy_fraction = min(MOST_BUSY, erlangs / max(1, instance.most_helicopters))
    return toolkit.record(toolkit.place_helicopters(centers, busy_fraction), label="MEXCLP").plan
