"""The tuned constants. They change how long compiling and solving take, never an answer."""

from mincc.runtime.costs import STEPS_PER_SECOND

MAX_BASIS = 2048  # as in kernel/lp/basis.h: the inverse is a square array
MAX_LITERALS = 1_000_000  # beyond it, one pivot costs more than clause learning's whole solve
MAX_STEPS = 4 * STEPS_PER_SECOND  # further cuts and tuning hardly pay
CUT_ROUNDS = 12  # by then the bound has stopped rising
ROOT_SHARE = 0.25  # of the budget, to solve the class itself
TRIAL_STEPS = 5_000_000  # the most for that, unless the class is pure covering
MAX_GAP = 0.35  # a weaker relaxation loses to clause learning, but on pure covering
MAX_UNTRIED_GAP = 0.02  # the same where no samples will test the plan
WORKING_SET_SAMPLES = 50  # enough to rank the widths
WORKING_SET_FACTORS = (1, 0.6, 0.8, 1.3, 1.7, 2.5, 4, 10)  # against the first width
VIOLATION = 0.01  # a cut that is violated by less hardly moves the bound
DIGITS = 7  # results are rounded, so that the last bits of a float cannot change the plan
CALL_STEPS = 200_000  # the charge for starting HiGHS
