"""The integer program of `endogenous`, in patients a day.

x[route]  the share of a region's patients sent along the route
w[h, k]   binary: heliport h has k helicopters

It maximizes the patients sent, less those who find no helicopter and those who find no bed. Both
losses are convex in the patients sent, so a few tangents stand for each.
"""

from collections import defaultdict
from itertools import groupby
from math import ceil, inf

import numpy as np
from mip import BINARY, LinExpr, Var, maximize, xsum
from scipy.special import pdtrc

from trauma_exp import Instance, Plan, PlanModel, Routes

GROUND = -1
LOADS = 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5  # erlangs a helicopter, where the tangents touch
MOST_LOAD = 2
FILLS = 0.6, 0.75, 0.9, 1.05, 1.2  # patients a bed, likewise
USUAL_MOST = 5  # helicopters at a heliport

Way = tuple[int, int]  # a center, and a heliport or GROUND
Regions = dict[tuple[Way, ...], np.ndarray]  # patients a day, then each way's mission minutes a day


def regions_of(
    instance: Instance, routes: Routes, start: Plan, centers: int, heliports: int
) -> Regions:
    """By air, only the first few centers and heliports, and the start's. Like regions are one."""
    is_open, stationed = instance.open_centers(start), instance.helicopters(start)
    regions: Regions = {}
    rows = zip(
        routes.region.tolist(), routes.center.tolist(), range(len(routes.region)), strict=True
    )
    for region, own in groupby(rows, lambda row: row[0]):
        minutes: dict[Way, float] = {}
        for rank, (j, to_center) in enumerate(groupby(own, lambda row: row[1])):
            each = [route for *_, route in to_center]
            if routes.heliport[each[0]] == GROUND:
                minutes[j, GROUND] = 0
            elif rank < centers or is_open[j]:
                in_use = [route for route in each if stationed[routes.heliport[route]]]
                for route in sorted({*each[:heliports], *in_use[:1]}):
                    minutes[j, int(routes.heliport[route])] = routes.mission_min[route]
        ways = (*sorted(w for w in minutes if w[1] == GROUND), *(w for w in minutes if w[1] >= 0))
        if ways and routes.per_day[region]:
            figures = routes.per_day[region] * np.array([1, *map(minutes.get, ways)])
            regions[ways] = regions.get(ways, 0) + figures
    return regions


class QueueModel:
    def __init__(self, instance: Instance, model: PlanModel, start: Plan, backup: int) -> None:
        self.instance, self.model, self.mip, self.backup = instance, model, model.mip, backup
        self.worth: list[LinExpr] = []
        self.arrivals: dict[int, list[LinExpr]] = defaultdict(list)
        self.flights: dict[int, list[tuple[Var, float, float]]] = defaultdict(list)
        even_share = instance.most_helicopters / max(1, len(model.helicopters))
        most = np.maximum(instance.helicopters(start), max(USUAL_MOST, ceil(2 * even_share)))
        self.w = [self._count(z, k) for z, k in zip(model.helicopters, most.tolist(), strict=True)]

    def write(self, regions: Regions) -> None:
        for ways, (patients, *minutes) in regions.items():
            self._send(ways, patients, minutes)
        for h, flights in self.flights.items():
            self._lose_to_busy_helicopters(h, flights)
        dates = self.instance.calls.time.astype("datetime64[D]")
        calls = np.unique(dates, return_counts=True)[1]
        volume = np.pad(calls, (0, max(0, self.instance.days - len(calls))))
        for j, arrivals in self.arrivals.items():
            self._lose_to_full_beds(j, xsum(arrivals), volume / volume.mean())
        self.mip.objective = maximize(xsum(self.worth))

    def _count(self, z: Var, most: int) -> dict[int, Var]:
        w = {k: self.mip.add_var(var_type=BINARY) for k in range(1, min(most, round(z.ub)) + 1)}
        if w:
            self.mip.add_constr(xsum(w.values()) <= 1)
            self.mip.add_constr(xsum(k * binary for k, binary in w.items()) == z)
        return w

    def _send(self, ways: tuple[Way, ...], patients: float, minutes: list[float]) -> None:
        """One region. As in the simulation, nobody is flown past an open center."""
        mip, y, duty_hours = self.mip, self.model.open, self.instance.duty_hours
        x = {way: mip.add_var(ub=1) for way in ways}
        mip.add_constr(xsum(x.values()) <= 1)
        farther: list[Var] = []
        for j, to_center in groupby(reversed(ways), lambda way: way[0]):
            own = {h: x[j, h] for _, h in to_center}
            mip.add_constr(xsum(own.values()) <= y[j])
            if farther:
                mip.add_constr(xsum(farther) <= 1 - y[j])
            farther += [share for h, share in own.items() if h != GROUND]
            self.arrivals[j].append(patients * xsum(own.values()))
        for h in sorted({h for _, h in ways} - {GROUND}):
            flown = xsum(share for way, share in x.items() if way[1] == h)
            mip.add_constr(flown <= xsum(self.w[h].values()) * bool(duty_hours[h]))
        for ((_, h), share), mission_min in zip(x.items(), minutes, strict=True):
            value = 1 if h == GROUND else self.instance.problem.air_value
            self.worth.append(value * patients * share)
            if h != GROUND and duty_hours[h]:
                self.flights[h].append((share, patients, mission_min / (60 * duty_hours[h])))

    def _lose_to_busy_helicopters(self, h: int, flights: list[tuple[Var, float, float]]) -> None:
        """Of a load of a erlangs offered to k helicopters, a · B(k, a) is lost."""
        mip, (shares, patients, erlangs) = self.mip, zip(*flights, strict=True)
        if not sum(erlangs):
            return
        worth_an_erlang = self.instance.problem.air_value * sum(patients) / sum(erlangs)
        load = {k: mip.add_var() for k in self.w[h]}  # 0 but for the heliport's own k
        mip.add_constr(xsum(load.values()) == LinExpr(list(shares), list(erlangs)))
        for k, w in self.w[h].items():
            lost = mip.add_var()
            self.worth.append(-worth_an_erlang * lost)
            mip.add_constr(load[k] <= MOST_LOAD * k * w)
            for at in (k * each for each in LOADS):
                here = self._lost_load(k, at)
                slope = (self._lost_load(k, at + 1e-6) - here) / 1e-6
                mip.add_constr(lost >= slope * load[k] + (here - slope * at) * w)

    def _lost_load(self, k: int, load: float) -> float:
        """Neighbors stand in, as if `backup` more helicopters, each as busy, were here."""
        pool = min(k + self.backup, self.instance.most_helicopters)
        offered, loss = load * pool / k, 1.0
        for servers in range(1, pool + 1):  # Erlang's loss formula
            loss = offered * loss / (servers + offered * loss)
        return load * loss

    def _lose_to_full_beds(self, j: int, arrivals: LinExpr, volume: np.ndarray) -> None:
        """A day's arrivals N are Poisson, about the mean times that day's `volume`."""
        mip, y, beds = self.mip, self.model.open[j], float(self.instance.capacity[j])
        if beds == inf:
            return
        mean, lost = mip.add_var(), mip.add_var()
        self.worth.append(-1 * lost)
        mip.add_constr(mean == arrivals)
        mip.add_constr(lost >= mean - beds * y)
        for at in (beds * fill for fill in FILLS if beds):
            slope = float(np.mean(volume * pdtrc(beds - 1, at * volume)))
            # E max(0, N − beds) = slope · at − beds · P(N > beds)
            mip.add_constr(lost >= slope * mean - beds * float(pdtrc(beds, at * volume).mean()) * y)
