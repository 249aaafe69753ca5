"""The tuned constants, and the parameters of one plan. None changes an answer."""

from dataclasses import asdict, dataclass

from mincc.compiler.budget import ENDLESS, PYTHON_STEPS

GATE_STEPS = 100 * PYTHON_STEPS  # the charge for each variable of a netlist
MOST_SAMPLES = 100  # enough to rank the parameters
TOO_SMALL_TO_TUNE = 24  # in variables: any parameters are quick
LARGE = 2000  # in variables: below it, loading everything costs little
SPLITS = (1, 3)  # each doubles the cases
HASTY_STEPS = 100_000  # most instances near the optimum end within this
LAZY_STEPS_PER_LITERAL = 30  # by then, loading everything adds little
TRIES = 18  # about how many plans are tried, so each gets this part of the budget
WORTHWHILE = 0.95  # a change must save more than noise would
LEAST_SAVING = 8  # in clauses: an added variable has a cost of its own
LONGEST_CLAUSE = 40  # variable addition takes time and memory quadratic in the length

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
    splits: int = 0
    """Each instance is solved case by case over so many of the variables that occur most."""

    def tables(self) -> dict[str, int]:
        settings = asdict(self).items()
        return {_STORED_AS.get(name, name): value for name, value in settings if name != "splits"}


SPARSE = Parameters(lazy_steps=ENDLESS, minimising_steps=1000, stratum_ratio=0)
"""For a large class whose solutions make few variables true: only what they reach is loaded."""
