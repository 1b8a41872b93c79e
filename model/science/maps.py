"""The best strategy over any two parameters."""

from numpy.typing import ArrayLike

from ..parameters import LIMITS, Metapopulation, ParameterError, needs_y
from ..progress import shows_progress
from .strategy import Optima, optima

_MOST_VALUES = 401


@shows_progress
def phase_map(m: Metapopulation, x: str, xs: ArrayLike, y: str, ys: ArrayLike) -> Optima:
    """The best strategy on a grid over any two parameters.

    Each value of `capacity` takes a search of its own. Cells in which the species declines
    whatever it does are much slower than the others.

    Parameters
    ----------
    m : Metapopulation
        It gives all the other parameters.
    x, y : str
        Two of "beta_a", "delta_a", "beta_b", "delta_b", "capacity", "mu", "catastrophe",
        "arrival", "full_deaths", "mobility_b" and "waking". With a second environment also
        "epsilon", "alpha", and the four rates with "_y" at their end.
    xs, ys : array_like
        Up to 401 values of each, in any order.

    Returns
    -------
    Optima
        Arrays `rho` (to within 0.01), `rate` and `phase`, indexed [y, x].

    Raises
    ------
    ParameterError
        If an axis or a value cannot be used, or the call needs more memory than is allowed.
    SolverError
        If the answer cannot be found to its tolerance.

    Examples
    --------
    >>> from bethedge import Metapopulation, Rates, phase_map
    >>> x = Rates(beta_a=2, delta_a=1, beta_b=0.5, delta_b=0.1)
    >>> m = Metapopulation(x=x, mu=0.0015)
    >>> phase_map(m, x="delta_a", xs=[0.2, 1, 1.8], y="mu", ys=[0.0015]).phase.tolist()
    [['pure_a', 'mixed', 'pure_b']]
    """
    for name, key in ("x", x), ("y", y):
        if not (isinstance(key, str) and key in LIMITS):
            raise ParameterError(f"{name} must be one of {', '.join(LIMITS)}, not {key!r:.40}")
        if needs_y(key) and m.y is None:
            raise ParameterError(f"{key} can be an axis only with a second environment: set m.y")
    if x == y:
        raise ParameterError(f"x and y must be different parameters, but both are {x}")
    across = LIMITS[x].check_all(f"xs ({x})", xs, _MOST_VALUES)
    up = LIMITS[y].check_all(f"ys ({y})", ys, _MOST_VALUES)
    return optima(m, str(x), across, str(y), up)
