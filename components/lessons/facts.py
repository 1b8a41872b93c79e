"""The facts that a lesson may name, so that its file can be checked without solving anything."""

_STRATEGY = ("phase", "best_rho", "best_rate", "gain", "rate_a", "rate_b", "rate_half")

# By view. A test holds these to what each view's reading gives.
FACTS = {
    "constant": _STRATEGY,
    "changing": _STRATEGY,
    "switching": ("best_sigma_a", "best_sigma_b", "sigma_sum", "free", "best_rho", "gain"),
    "sensing": ("sensing_rate", "best_rate", "best_rho", "gain", "lone_a", "lone_b"),
    "chance": ("founder_a", "founder_b"),
    "single-population": ("best_rho", "best_rate", "rate_a", "rate_b"),
    "two-patch": ("total", "apart", "gain", "n1", "n2"),
}

# The facts that are words rather than numbers, and the words that each can be.
WORDS = {
    "phase": ("pure_a", "mixed", "pure_b", "tie", "steady", "dies_out"),
    "free": ("neither", "sigma_a", "sigma_b", "both"),
}
