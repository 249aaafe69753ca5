"""The tuned constants. They change how long learning and solving take, never an answer."""

JUDGES = 256  # held-out instances: more would hardly change a verdict
JUDGING_SHARE = 0.035  # of the budget, for one candidate on all of them
NOISE = 0.2  # a saving must pass this share, over the root of the number of judges
WORTHWHILE = 0.98  # a further method must save more than this on the training instances
PATIENCE = 12  # a training solve ends at this many times the mean
ROUND_SOLVES = 64  # what a round teaches speeds up the next
OPENING_STEPS = 1.5  # the charge for each byte of a plan that is laid out and opened
LONGEST_LEMMA = 30  # longer ones seldom propagate
LEMMA_COUNTS = (6000, 2000, 500)  # each is loaded in every long solve, so more is not better
ACTIVITY_LEADS = (1e8, 1e3, 1e30)  # the learned order lasts until bumps have grown so large
MOST_SOLUTIONS = 16_384  # an instance that none fits looks at them all
POOL_CELLS = 40_000_000  # solutions times variables: 10 MB of program
LONGEST_MINED = 24  # in literals: a few of a longer instance's say little of its cost
MOST_CUBES = 2000  # of several literals: each solve looks through them
CUT_POINTS = 6  # instances in one round of cuts
CUT_USERS = 48  # a cut stays while one of so many instances needs it
MOST_METHODS = 3  # a further one is seldom chosen
RIDGE = 0.01  # of the selector's fit, which has few samples for its slowest instances
