"""The search engine: clause learning, started from what compile time found."""

from mincc.compiler.search.tuning import build

__all__ = ["build"]
