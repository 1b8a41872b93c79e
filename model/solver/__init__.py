"""How it is solved. docs/solver.md gives the method; nothing here is public."""
