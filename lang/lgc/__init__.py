"""The .lgc language: text, to syntax, to ground formulas, to clauses."""
