"""Plots and readings of the strategy ρ, which several views share."""
