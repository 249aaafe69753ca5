"""Lemmas and cost pairs, after Remshagen and Truemper."""
