"""The best ρ over any two parameters, and its slices through the marker."""
