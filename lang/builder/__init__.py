"""What every front end builds a formula with: gates, their encoding, and the builder."""
