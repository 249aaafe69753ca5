"""Choices, sums and tables as clauses."""
