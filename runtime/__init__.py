"""What a compiled program needs to run: its file format, names, results and the kernel."""
