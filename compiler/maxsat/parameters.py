"""The search engine's options. They change how long a solve takes, never its cost."""

from dataclasses import asdict, dataclass

_STORED_AS = {"improving_steps": "descent_steps", "minimising_steps": "shrink_steps"}


@dataclass(frozen=True)
class Parameters:
    hasty_steps: int = 0
    """For so long, cores are taken as they come; then the search starts afresh, with care."""
    lazy_steps: int = 0
    """For so long, clauses are loaded only as the search departs from the class's optimum."""
    core_steps: int = 1_000_000
    """The first turn of the search for cores. Later turns double, and none falls far behind."""
    improving_steps: int = 250_000
    """The same for branch and bound."""
    minimising_steps: int = 30_000
    """Allowed for each try at dropping a member from a core; 0 leaves cores as they come."""
    stratum_ratio: int = 2
    """Heavy weights come first, in strata whose ends differ by this factor; 0 takes all at once."""
    hardens: bool = True
    """Whether the best solution so far may rule out heavy variables and activate cost pairs."""
    simulation_steps: int = 10_000_000
    """For so long, a diagnosis is sought by simulation before clause learning takes over."""

    def tables(self) -> dict[str, int]:
        return {_STORED_AS.get(name, name): value for name, value in asdict(self).items()}
