"""Proves what a program stores, with solvers that share nothing with the kernel."""
