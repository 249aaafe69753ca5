"""The parts of the race: classes, peers, timed heats, the plain pass and the report."""
