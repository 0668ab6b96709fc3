"""What each outcome of a call means, which depends on the dispatch rule."""

from trauma_exp._methods.results.evaluation import Evaluation, trips_of
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._reports.wording.phrases import counted

_MEANINGS = {
    "ground": "An open center with room was in reach by ground.",
    "air": "A helicopter flew the patient to a center with room.",
    "no_helicopter": "Every helicopter in reach was on another mission.",
    "centers_full": "The centers in reach had taken their patients for the day.",
    "out_of_reach": "No open center was in reach, by ground or by air.",
    "not_flying": "The helicopters in reach were outside their flying hours, or grounded.",
}
_IF_THE_LATE_ARE_CARRIED = {
    "ground": "The drive to an open center with room was in time.",
    "air": "The flight to an open center with room was in time.",
    "no_helicopter": "A helicopter that was on another mission would have been in time.",
    "centers_full": "A center that had no room left that day would have been in time.",
    "out_of_reach": "No open center was near enough, by ground or by air.",
    "not_flying": "A helicopter that was off duty or grounded would have been in time.",
}


def meaning(outcome: str, instance: Instance) -> str:
    """Say what became of a patient with this outcome."""
    carries_the_late = tables_of(instance).dispatch.carries_the_late
    return (_IF_THE_LATE_ARE_CARRIED if carries_the_late else _MEANINGS)[outcome]


def about_the_missed(evaluation: Evaluation) -> str:
    """Say what "missed" means where late patients are carried too, and whose word it is."""
    instance, trips, sentences = evaluation.instance, trips_of(evaluation), []
    rule, missed = tables_of(instance).dispatch, ~trips.in_time
    if late := int((missed & trips.got_bed).sum()):
        sentences.append(
            f"Missed means not in time: {late:,} of the {counted(int(missed.sum()), 'patient')} "
            "missed were still carried to a center with room."
        )
    if instance.problem.trip_spread:
        sentences.append("Outcomes are by each trip's modeled minutes, before any scatter.")
    if not rule.is_built_in:
        sentences.append(f"The rule {rule.name} may name a miss by reasons of its own.")
    return " ".join(sentences)
