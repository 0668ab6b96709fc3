"""The paper's rule: the nearest center with room, if it is in time. The late are not carried."""

from collections.abc import Sequence

from trauma_exp import Helicopter, NoTrip, OpenCenter, Trip, hookimpl

TWIN = "paper"


@hookimpl
def dispatch(centers: Sequence[OpenCenter], helicopters: Sequence[Helicopter]) -> Trip | NoTrip:
    with_room = next((center for center in centers if center.room), None)
    if with_room and (answer := way_to(with_room, helicopters)):
        return answer
    if centers and (answer := way_to(centers[0], helicopters)):  # it is in reach, so it is full
        return answer._replace(outcome="centers_full")
    return NoTrip("out_of_reach")


def way_to(center: OpenCenter, helicopters: Sequence[Helicopter]) -> Trip | NoTrip | None:
    """Drive if that is in time, or else fly. Return None if the center is out of reach."""
    if center.in_ground_reach:
        return Trip(center)
    if not (in_reach := [each for each in helicopters if each.in_reach(center)]):
        return None
    if not (on_duty := [each for each in in_reach if each.on_duty]):
        return NoTrip("not_flying", center)
    first_to_arrive = next((each for each in on_duty if each.idle), None)
    return Trip(center, first_to_arrive) if first_to_arrive else NoTrip("no_helicopter", center)
