"""Small drawings that are not plots: a lesson's set-up, and two patches with their flows."""
