"""How a run tells whoever is watching."""

from collections.abc import Sequence

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.iteration import Iteration


class Progress:
    """A watcher that says nothing. The terminal overrides its methods."""

    def working(self, on: str) -> None:
        """Hear what the run has begun to work on."""

    def iteration(self, number: int, iteration: Iteration) -> None:
        """Hear of an iteration as soon as it is recorded."""

    def simulated(self, evaluations: Sequence[Evaluation]) -> None:
        """Hear how the answer does on the days planned for, and then on any held-out days."""
