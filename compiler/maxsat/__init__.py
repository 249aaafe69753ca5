"""The search engine: clause learning, started from what compile time found."""
