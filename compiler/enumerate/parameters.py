"""The tuned constants. They change how long compiling and solving take, never an answer."""

MAX_SEPARATOR = 6  # as in the kernel: a block is solved for each value of its separator
LEAST_ENUMERATED = 2  # fewer cannot be parted into blocks
RENAMING_SWEEPS = 3  # one renaming can make an earlier one worth undoing
LONGEST = 5  # in Böhm's scores longer clauses count as this long, since they seldom break a tie
DEFAULT_RULE = "bohm"  # the paper's
BOUNDS_PER_NODE = 3  # one more than HARDENING_ROUNDS in the kernel
