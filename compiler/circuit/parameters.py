"""The tuned constants. They change how long compiling and solving take, never an answer."""

FIRST_ROUND_STEPS = 4_000_000  # granted with no budget left, so a small component has a circuit
LAST_OPEN_ROUND_STEPS = 16_000_000  # after this round, only the promising strategies go on
LAST_TRIAL_ROUND_STEPS = 64_000_000  # after this round, a hopeless circuit is dropped
NARROW = 20  # up to this width the cache cuts the search so much that its progress says nothing
LONG = 2500  # with so many variables a deep search is dear: each decision rereads what is left
SMALL_NODES = 4  # no other order could do better
SIZE_SLACK = 1.5  # how much larger than the smallest circuit a quicker one may be
CACHE_SHARE = 0.4  # of a method's memory: the circuit is copied and opened as well
TRIED_ORDERS = 4  # of a network's variables
HOPELESS_SIZE = 10**30  # of all bags together: not even sparse tables make up for so much
