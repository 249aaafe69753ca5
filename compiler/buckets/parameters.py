"""The tuned constants. They change how long compiling and solving take, never an answer."""

MOST_ENTRIES = 4_000_000  # of all tables and messages: more take too long to load
WIDTHS = tuple(4**power for power in range(9, 2, -1))  # in entries: the caps on a mini-bucket
TRIED_ORDERS = 6  # the narrowest order does not always give the best bounds
MOST_SAMPLES = 100  # enough to show a cap whose bounds are weak now and then
