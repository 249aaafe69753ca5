"""From a formula to a program: simplify, decompose, choose engines, bound, emit."""
