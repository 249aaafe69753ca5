"""Branch and cut, for classes of sums and for those that cover or pack."""
