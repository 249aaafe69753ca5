"""Steps that shrink a formula and keep every solution."""
