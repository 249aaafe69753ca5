"""Learning for a class: lemmas, cost pairs and branching-rule selectors."""
