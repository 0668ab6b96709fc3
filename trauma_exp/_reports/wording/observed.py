"""Observed trips beside modeled ones, in words."""

from trauma_exp._methods.results.observed import MOST_GAP, Agreement, ObservedTrips, SharesWithin
from trauma_exp._reports.wording.phrases import counted, listed, named, per_hundred


def side_by_side(shares: SharesWithin) -> str:
    """Word one pair of shares, whose modeled one must be known."""
    assert shares.modeled is not None
    return (
        f"Of {counted(shares.trips, 'observed trip')}, {per_hundred(shares.observed)}% reached a "
        f"hospital within {shares.within_min:g} minutes; the model gives "
        f"{per_hundred(shares.modeled)}% for the same trips."
    )


def misfit(agreement: Agreement | None) -> str:
    """Warn that the model is far from the observed trips, or return nothing if it is not."""
    worst = agreement.worst if agreement else None
    if worst is None or abs(worst.gap) <= MOST_GAP:
        return ""
    direction = "faster" if worst.gap > 0 else "slower"
    return (
        f"The model is {direction} than what was observed, by {100 * abs(worst.gap):.1f} points. "
        + side_by_side(worst)
    )


def which_trips(trips: ObservedTrips) -> list[str]:
    """Say which calls have an observed trip, and what was assumed of those trips."""
    calls, guessed = len(trips.instance.calls), int((~trips.is_named).sum())
    sentences = [f"{trips.without_time:,} of {counted(calls, 'call')} had no observed time."]
    if guessed:
        which = "Each trip" if guessed == len(trips) else f"Each of {guessed:,} with none named"
        sentences.append(f"{which} is assumed to end at the nearest hospital, open or not.")
    if guessed < len(trips):
        sentences.insert(1, "A trip ends at the hospital that the log names.")
    if flights := int(trips.flown.sum()):
        sentences.append(
            f"The {counted(flights, 'flight')} start from the base that is quickest for each; "
            "the other trips count as drives."
        )
    elif len(trips):
        sentences.append("Every trip counts as a drive.")
    return sentences + left_out(trips)


def left_out(trips: ObservedTrips) -> list[str]:
    """Name the trips that have an observed time and cannot be modeled."""
    sentences = []
    if trips.elsewhere:
        sentences.append(
            f"{counted(sum(trips.elsewhere.values()), 'trip')} to hospitals that the table lacks "
            f"had to be left out: {listed(map(named, trips.elsewhere), 4)}."
        )
    if trips.without_heliport:
        flights = counted(trips.without_heliport, "flight")
        sentences.append(f"{flights} had to be left out, since there is no heliport.")
    return sentences
