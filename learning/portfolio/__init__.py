"""What the engines that search learn from solving a class's instances."""
