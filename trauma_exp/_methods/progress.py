"""How a run tells whoever is watching."""

from trauma_exp._methods.results.iteration import Iteration


class Progress:
    """Says nothing. The terminal overrides it."""

    def working(self, on: str) -> None:
        pass

    def iteration(self, number: int, iteration: Iteration) -> None:
        pass
