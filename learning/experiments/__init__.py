"""The papers' classes of formulas, and their measurements."""
