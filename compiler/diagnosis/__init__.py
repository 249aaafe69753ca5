"""Model-based diagnosis: clauses read back as a netlist of gates that may break."""
