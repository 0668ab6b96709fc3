"""The compiled inner loop of `reach`, apart so that importing an instance needs no compiler."""

from trauma_exp._instance.reach import GROUND, Reach
from trauma_exp._model.arrays import Bools, Floats, Ints
from trauma_exp._native.compiled import compiled


@compiled
def list_in_reach(
    center_order: Ints,
    center_km: Floats,
    on_ground: Bools,
    heliport_order: Ints,
    heliport_km: Floats,
    range_km: float,
    found: Reach,
) -> None:
    """Fill `found`, which has room for every site and holds counts in place of the starts."""
    pairs = bases = 0
    for i in range(len(center_km)):
        near = heliport_km.shape[1]
        for j in center_order[i]:
            if on_ground[i, j]:
                found.reach_set_size[pairs] = GROUND
            else:
                to_center = center_km[i, j]
                while near and heliport_km[i, heliport_order[i, near - 1]] + to_center > range_km:
                    near -= 1
                if not near:
                    break
                found.reach_set_size[pairs] = near
                found.heliport_start[i] = max(found.heliport_start[i], near)
            found.center[pairs], found.center_km[pairs] = j, center_km[i, j]
            found.center_start[i] += 1
            pairs += 1
        for h in heliport_order[i, : found.heliport_start[i]]:
            found.heliport[bases], found.heliport_km[bases] = h, heliport_km[i, h]
            bases += 1
