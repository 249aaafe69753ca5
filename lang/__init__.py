"""Readers that turn models, cost tables and instance files into formulas and instances."""
