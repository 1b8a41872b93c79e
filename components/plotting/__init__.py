"""A plot described once, as a Drawing, and the figure, table and snippet made from it."""
