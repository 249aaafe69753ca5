"""Chooses each component's engine by trying plans on sample instances."""
