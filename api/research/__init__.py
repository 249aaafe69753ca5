"""Trying, training and comparing branching rules."""
