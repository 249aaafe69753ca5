"""A pool of solutions, cost pairs and a selector, in front of the engines that search."""
