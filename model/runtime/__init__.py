"""Where it is run and stored. Nothing here is public."""
