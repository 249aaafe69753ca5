"""mincc compiles a class of MINSAT problems into a solver for its instances."""
