"""The single additions and the closures, in words."""

from trauma_exp._methods.results.changes import SiteChange
from trauma_exp._methods.studies.brief.options import Closure
from trauma_exp._methods.studies.brief.study import Brief
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.plan import Plan
from trauma_exp._reports.studies.steps import for_outsiders
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._reports.wording.terms import names_of


def change_in_words(brief: Brief, change: SiteChange) -> str:
    """Word one change by itself, as in "add a helicopter at Wonju"."""
    source = {change.source: 1} if change.source else {}
    before = Plan(source) if change.kind == "center" else Plan([], source)
    words = changes_in_words(brief.advice.case.instance, before, change.applied_to(before))
    return for_outsiders(words[0])


def site_in_words(brief: Brief, closure: Closure) -> str:
    """Name the center or the base that closes."""
    instance, site = brief.advice.case.instance, str(closure.change.source)
    if closure.change.kind == "center":
        return names_of(instance.centers)[site]
    fleet = counted(brief.today.plan.helicopters[site], "helicopter")
    return f"The base at {names_of(instance.heliports)[site]} ({fleet})"


def takers_in_words(instance: Instance, closure: Closure, most: int) -> str:
    """Say who takes the patients, with each one's share, as in "Wonju 60%; nobody in time 40%"."""
    name = names_of(instance.centers if closure.change.kind == "center" else instance.heliports)
    takers = [(name[site], patients) for site, patients in closure.takers.most_common(most)]
    others = "other centers" if closure.change.kind == "center" else "other bases"
    takers.append((others, closure.takers.total() - sum(patients for _, patients in takers)))
    takers += [("ambulances", closure.driven), ("nobody in time", closure.stranded)]
    shares = (f"{who} {max(n / closure.patients, 0.01):.0%}" for who, n in takers if n)
    return "; ".join(shares) or "it has no patients"


def which_are_alike(brief: Brief, shown: int) -> str:
    """Say which of the additions these days cannot tell from the best."""
    useful = [each for each in brief.shortlist if each.gain.in_sample.mean > 0]
    if not useful:
        return "No single addition gains anything on these days."
    alike = [rank for rank, each in enumerate(useful) if each.is_like_the_best][1:]
    if not alike:
        return "The first is clearly the best of them."
    letters = [chr(ord("A") + rank) for rank in alike if rank < shown]
    if unseen := len(alike) - len(letters):
        letters.append(f"{counted(unseen, 'other')} in the annex")
    others = " or ".join(filter(None, [", ".join(letters[:-1]), letters[-1]]))
    return f"The records cannot tell A from {others}."
