"""The engine of Remshagen and Truemper: enumerate a few variables, and solve the rest fast."""
