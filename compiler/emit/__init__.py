"""A program as C source: the kernel's own files, the program's tables, and a small interface."""
