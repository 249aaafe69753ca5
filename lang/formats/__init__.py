"""Other tools' model formats."""
