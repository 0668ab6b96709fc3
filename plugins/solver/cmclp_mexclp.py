"""Two steps: centers by capacitated covering, then helicopters by Daskin's expected covering."""

from trauma_exp import Instance, Plan, Toolkit, hookimpl

MOST_BUSY = 0.99


@hookimpl
def solve(instance: Instance, toolkit: Toolkit) -> Plan:
    centers = toolkit.choose_centers()
    toolkit.record(centers, label="cMCLP, no helicopters yet")
    hours = float(centers.air_flows.per_day @ centers.air_flows.mission_min) / 60
    busy_fraction = min(MOST_BUSY, hours / (24 * max(1, instance.problem.helicopters)))
    return toolkit.record(toolkit.place_helicopters(centers, busy_fraction), label="MEXCLP").plan
