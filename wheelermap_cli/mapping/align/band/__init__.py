"""The inner loop of the dynamic program, compiled once for each instruction set."""
