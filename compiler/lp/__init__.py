"""Branch and bound on dual bounds, for classes that cover or pack."""
