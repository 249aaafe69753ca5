"""Pictures, drawn with matplotlib. The same figures give the same bytes."""
