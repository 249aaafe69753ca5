"""The tuned constants. They change how long compiling and solving take, never an answer."""

MAX_LITERALS = 1_000_000  # beyond it, one pivot costs more than clause learning's whole solve
MAX_ROW_WEIGHT = 2**50  # as in kernel/propagate/sums.h
CUT_ROUNDS = 20  # by then the bound has stopped rising
LEAST_PROGRESS = 2e-4  # a round of cuts that raises the bound by a smaller share is the last
TABLEAU_ROWS = 12  # tried for Gomory's cuts at one point; the rest are nearly whole
CUTS_A_POINT = 12  # the deepest; more are mostly parallel to them
LEAST_DEPTH = 0.01  # a cut that passes nearer to the point hardly moves the bound
LONGEST_CUT = 150  # in literals: a denser one slows every pivot more than it helps
CUT_RESOLUTION = 10_000  # a cut's weights are rounded to this, so that later cuts can use it
LONGEST_KNAPSACK = 300  # lifting takes time quadratic in the length
ROOT_SHARE = 0.2  # of the budget, to solve the class itself
TRIAL_STEPS = 5_000_000  # the most for that, if the relaxation of plain clauses may be useless
MAX_GAP = 0.35  # on plain clauses a weaker relaxation loses to clause learning, but for covering
MAX_UNTRIED_GAP = 0.02  # the same where no samples will test the plan
TUNING_SAMPLES = 48  # enough to rank the parameters
TRIES = 12  # about how many plans are tried, so each gets this part of the budget
PATIENCE = 3  # after this many times the mean, an instance gets back the rows that were dropped
RELIABILITIES = (0, 1, 4)  # strong branching pays only where trees are large
ASPIRATION_QUANTILES = (0.25, 0.5, 0.8)  # of the samples' gaps
