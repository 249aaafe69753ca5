"""The circuit engine: a counting search, recorded at compile time as a decision-DNNF."""
