"""How large an input may be. Past a limit comes a refusal, before the memory is spent."""

from mincc.runtime import constraints

MAX_FILE_BYTES = 256 * 2**20
"""A model or table, once decompressed. Instance files stream, and may be of any length."""
MAX_SHEET_CELLS = 20_000_000
"""From the corner of a sheet to its last filled row and column."""
MAX_SHEET_COLUMNS = 2**14
MAX_LINE_BYTES = 16 * 2**20
MAX_CLAUSES = constraints.MAX_CLAUSES
MAX_SET_SIZE = 2_000_000
MAX_NAMED_VARIABLES = 2_000_000
MAX_RULE_SIZE = 10_000_000
"""The combinations that one rule's quantifiers try, plus the variables that it then mentions."""
MAX_MODEL_SIZE = 20_000_000
"""The same over all rules, together with the elements of all sets and tables."""
MAX_NESTING = 100
MAX_IMPORT_DEPTH = 50
MAX_IMPORTED_MODELS = 1_000
MAX_TUPLE_LENGTH = 20
MAX_COEFFICIENT_DIGITS = 1_000
