"""Selectors: the value functions of Lagoudakis and Littman, and the perceptron."""
