"""Bet-hedging in small patches: how fast a species spreads, and which mix of offspring is best.

Describe a species with `Metapopulation` and `Rates`, then ask about it. `help(optimal_strategy)`
is a good place to start, and `__all__` lists the whole interface.

>>> from bethedge import Metapopulation, Rates, optimal_strategy
>>> m = Metapopulation(x=Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1), mu=0.0015)
>>> round(optimal_strategy(m).rho, 3)
0.587
"""

from bethedge.model import *  # noqa: F403
from bethedge.model import __all__ as __all__
from bethedge.model import __version__ as __version__
