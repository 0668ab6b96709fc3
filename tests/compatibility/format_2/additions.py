"""A solver that uses every toolkit member and argument that came with format 2."""

from trauma_exp import Plan, hookimpl

HONORS_FLOORS = False
CHOOSES_CENTERS_FIRST = False
WANTS_CLOSE_CEILING = False


@hookimpl
def solve(instance, toolkit):
    from mip import maximize, xsum

    routes, model = toolkit.routes(cell_km=60), toolkit.new_model()
    assert len(routes.per_day) == len(routes.position)
    assert len(routes.region) == len(routes.center) == len(routes.mission_min)
    assert len(instance.duty_hours) == len(model.helicopters)
    driven = [
        routes.per_day[i] * model.open[j]
        for i, j, h in zip(routes.region, routes.center, routes.heliport, strict=True)
        if h < 0
    ]
    model.mip.objective = maximize(xsum(driven) + xsum(model.helicopters))
    start = Plan(toolkit.choose_centers(ground_only=True).plan.centers[:1])
    solution = model.solve(start=start, keep=None, days=routes.days, gap=0.01, max_nodes=10)
    assert solution.found_by and solution.bound_by and solution.mip_status
    toolkit.record(solution)
    toolkit.record(start, label="own", objective=1.0, bound=2.0)
    toolkit.log(name="exact", value=float(toolkit.program_is_exact))
    toolkit.offer(plan=start, kind="different", center=None)
    return toolkit.offer_alternatives(plan=solution.plan, steps=200, different=1, each_center=False)
