"""Every setting, declared once. Its slider, box, link key, checks, help and CSV column follow.

In any text for the page, "_" makes the next character a subscript.
"""

import math
from dataclasses import dataclass

import numpy as np

from components.state.numbers import exact, read_number
from model import ParameterError
from model.parameters import (
    DISPERSAL,
    LIMITS,
    PATCH_SIZE,
    PROBABILITY,
    Limits,
)
from model.runtime import settings as host
from model.science.simulation import DURATION, FOUNDERS, SEED

PERFECT, AUTO = "perfect", "auto"


@dataclass(frozen=True)
class Number:
    key: str
    words: str
    symbol: str
    help: str
    limits: Limits
    stops: tuple[float, ...] = ()  # of the slider; without any there is only a box
    tone: str = "ink"
    optional: bool = False  # it may be left to the page, as AUTO

    @property
    def label(self) -> str:
        return f"{self.words} {self.symbol}".strip()

    def spell(self, number: float) -> str:
        return PERFECT if math.isinf(number) else exact(number)

    def read(self, typed: str) -> str:
        """The standard spelling of what was typed, or a ParameterError."""
        if math.isinf(self.limits.high) and typed.strip().lower() in (PERFECT, "∞"):
            return PERFECT
        if self.optional and typed.strip().lower() in (AUTO, ""):
            return AUTO
        try:
            number = read_number(typed)
        except ParameterError as error:
            raise ParameterError(f"{error}. {self._rule()}") from None
        if 0 < number < self.limits.least_nonzero:
            least = self.limits.least_nonzero
            raise ParameterError(f"{self.label} must be 0 or at least {least:g}.")
        try:
            return self.spell(self.limits.check(self.label, number))
        except ParameterError:
            raise ParameterError(self._rule()) from None

    def _rule(self) -> str:
        low, high = f"{self.limits.low:.12g}", f"{self.limits.high:.12g}"
        if math.isinf(self.limits.high):
            return f"{self.label} must be a number from {low} up, or “{PERFECT}”."
        if self.limits.whole:
            return f"{self.label} must be a whole number from {low} to {high}."
        return f"{self.label} must be a number from {low} to {high}."


@dataclass(frozen=True)
class Choice:
    key: str
    label: str
    help: str
    options: tuple[tuple[str, str], ...] = ()  # (value, words); without any it is a switch
    menu: bool = False  # too many options for a row of buttons

    def read(self, typed: str) -> str:
        values = [value for value, _ in self.options] or ["0", "1"]
        if (value := typed.strip().lower()) not in values:
            raise ParameterError(f"{self.label} must be one of: {', '.join(values)}.")
        return value


def _steps(*runs: tuple[float, float, float]) -> tuple[float, ...]:
    """Runs of (first, last, step)."""
    values = (np.arange(first, last + step / 2, step) for first, last, step in runs)
    return tuple(sorted({round(float(value), 6) for run in values for value in run}))


def _decades(low: int, high: int) -> tuple[float, ...]:
    """Round numbers, about evenly spaced on a log scale."""
    mantissas = _steps((1, 2, 0.1), (2, 4, 0.2), (4, 9.5, 0.5))
    return (*(float(f"{m}e{power}") for power in range(low, high) for m in mantissas), 10.0**high)


_RATES = _steps((0, 1, 0.02), (1, 3, 0.05), (3, 10, 0.25), (10, 50, 2))
_SHARES = _steps((0, 1, 0.01))
_PAGE_CAPACITY = Limits(1, host.page_capacity(), whole=True)
_CAPACITIES = tuple(k for k in _steps((1, 30, 1), (30, 300, 5)) if k <= _PAGE_CAPACITY.high)
_MU_RANGE = Limits(1e-9, LIMITS["mu"].high)
_MODERATE = Limits(1e-3, 1e3)
_EDGE = Limits(0, 1e9)  # the axis's own parameter has narrower limits
_EDGE_HELP = "Where the map ends on this side. The zoom buttons set it, and “auto” undoes that."

# What the map's axes can show, and over what range unless a view or a zoom says otherwise.
AXIS_SPANS = {
    "mu": (1e-4, 100),
    "epsilon": (0, 1),
    **dict.fromkeys(["beta_a", "beta_b", "beta_a_y", "beta_b_y"], (0.1, 10)),
    **dict.fromkeys(["delta_a", "delta_b"], (0.01, 10)),
    **dict.fromkeys(["delta_a_y", "delta_b_y"], (0.01, 100)),
    "alpha": (1e-3, 100),
    "capacity": (1 if _PAGE_CAPACITY.high < 3 else 2, min(100, max(_PAGE_CAPACITY.high, 2))),
    "arrival": (0, 1),
    "catastrophe": (1e-3, 1),
}


def _life(phenotype: str) -> list[Number]:
    """A phenotype's four rates."""
    name = phenotype.upper()

    def rate(key: str, words: str, symbol: str, meaning: str) -> Number:
        return Number(key, words, symbol, meaning, LIMITS[key], _RATES, tone=phenotype)

    # fmt: off
    return [
        rate(f"beta_{phenotype}", "Birth rate", f"β_{name}",
             f"Offspring per {name} per unit time, while there is room."),
        rate(f"delta_{phenotype}", "Death rate", f"δ_{name}",
             f"How fast each {name} dies, while there is room."),
        rate(f"beta_{phenotype}_y", "Birth rate", f"β_{name} in Y",
             f"Offspring per {name} per unit time in environment Y, while there is room."),
        rate(f"delta_{phenotype}_y", "Death rate", f"δ_{name} in Y",
             f"How fast each {name} dies in environment Y, while there is room."),
    ]
    # fmt: on


def _patch(i: int) -> list[Number]:
    tone, index = "ab"[i - 1], "₁₂"[i - 1]
    sizes = _steps((10, 600, 5))
    return [
        Number(
            f"r{i}",
            "Growth rate",
            f"r{index}",
            f"Growth per head in patch {i} while it is nearly empty.",
            _MODERATE,
            _steps((0.05, 3, 0.05)),
            tone,
        ),
        Number(
            f"k{i}",
            "Capacity",
            f"K{index}",
            f"Where patch {i} settles on its own.",
            PATCH_SIZE,
            sizes,
            tone,
        ),
        Number(
            f"crowding{i}",
            "Crowding",
            f"α{index}",
            f"How much each individual slows growth in patch {i}: α = r/K. "
            "It is not the α of the other views.",
            Limits(1e-6, 1e3),
            _decades(-3, -1),
            tone,
        ),
        Number(
            f"start{i}",
            "Starting size",
            f"N{index}(0)",
            f"The size of patch {i} at time 0.",
            PATCH_SIZE,
            sizes,
            tone,
        ),
    ]


# fmt: off
_ALL: list[Number | Choice] = [
    *_life("a"), *_life("b"), *_patch(1), *_patch(2),
    Number("mu", "Migration rate", "μ", "How often each individual leaves to found a new patch.",
           LIMITS["mu"], _decades(-5, 2)),
    Number("rho", "Your strategy", "ρ", "The chance that a newborn is an A.",
           PROBABILITY, _SHARES, "mix"),
    Number("capacity", "Patch capacity", "K", "The most individuals that a patch can hold.",
           _PAGE_CAPACITY, _CAPACITIES),
    Number("catastrophe", "Catastrophe rate", "c",
           "How often a patch is wiped out, whoever is in it.",
           LIMITS["catastrophe"], (0, *_decades(-3, 0))),
    Number("arrival", "Migrants that arrive", "",
           "The share of migrants that survive the journey. Our addition: in the paper all do.",
           LIMITS["arrival"], _SHARES),
    Number("epsilon", "Time in X", "ε",
           "The share of time that a patch spends in environment X rather than Y.",
           LIMITS["epsilon"], _SHARES),
    Number("alpha", "Environment’s pace", "α",
           "How fast the environment changes between X and Y, both ways together.",
           LIMITS["alpha"], _decades(-3, 2)),
    Number("sigma_a", "A bears B", "σ_A", "The chance that the offspring of an A is a B.",
           PROBABILITY, _SHARES, "a"),
    Number("sigma_b", "B bears A", "σ_B", "The chance that the offspring of a B is an A.",
           PROBABILITY, _SHARES, "b"),
    Number("mu_min", "Lowest", "μ", "Where the μ axis starts.", _MU_RANGE),
    Number("mu_max", "Highest", "μ", "Where the μ axis ends.", _MU_RANGE),
    Number("epsilon_min", "Lowest", "ε", "Where the ε axis starts.", PROBABILITY),
    Number("epsilon_max", "Highest", "ε", "Where the ε axis ends.", PROBABILITY),
    Number("x_min", "Left edge", "", _EDGE_HELP, _EDGE, optional=True),
    Number("x_max", "Right edge", "", _EDGE_HELP, _EDGE, optional=True),
    Number("y_min", "Bottom edge", "", _EDGE_HELP, _EDGE, optional=True),
    Number("y_max", "Top edge", "", _EDGE_HELP, _EDGE, optional=True),
    Number("seed", "Random seed", "", "The same seed gives the same luck. Change it for a new run.",
           SEED, _steps((1, 50, 1))),
    Number("founders", "Founders of each kind", "", "How many lone founders are followed.",
           FOUNDERS, _steps((20, 1000, 20))),
    Number("patches", "Patches at the start", "",
           "Each runner starts with this many lone newborns.",
           FOUNDERS, _steps((1, 60, 1))),
    Number("duration", "Length of the race", "", "In the same unit of time as the rates.",
           DURATION, _decades(0, 3)),
    Number("gamma1", "Retention", "γ₁",
           "How well patch 1 keeps its members: they leave at rate β/γ₁.",
           _MODERATE, _decades(-2, 2), "a"),
    Number("gamma2", "Retention", "γ₂", "The same for patch 2. At 1, γ₁ is the ratio γ₁/γ₂.",
           _MODERATE, _decades(-2, 2), "b"),
    Number("dispersal", "Dispersal", "β",
           "How fast individuals cross. The far end is perfect mixing.",
           DISPERSAL, (*_decades(-2, 2), math.inf)),
    Choice("growth", "Growth law", "Unlimited, or limited by a capacity K, or by crowding α.",
           (("malthusian", "Malthusian"), ("logistic", "Logistic"), ("verhulst", "Verhulst"))),
    Choice("colour", "Colour the map by",
           "What is best, or how much it gains over a pure strategy.",
           (("rho", "Best ρ"), ("gain", "Gain"))),
    Choice("fast_limit", "Limit of fast migration",
           "W if migration were very fast, and the ε_c at which A and B would then tie."),
    Choice("slow_limit", "Limit of slow migration", "W if migration were very slow."),
    Choice("specialists", "Formulas for specialists",
           "The paper's estimates, if A grows only in X and B only in Y."),
    Choice("estimates", "The paper's estimates",
           "They hold for long spells of each environment."),
    Choice("family", "A family of W(ρ) curves", "Adds a plot of several curves."),
    Choice("second_slice", "A second slice, at 10 × μ",
           "Sets two slices of the map side by side."),
    Choice("living", "Watch it happen", "Adds a living picture of patches, at these settings."),
    Choice("several", "Several founders", "Adds a plot of how company lowers the risk."),
    Choice("limits", "W against μ", "Adds a plot of W passing from one limit to the other."),
]
# fmt: on
FIELDS = {field.key: field for field in _ALL}


def number_field(key: str) -> Number:
    field = FIELDS[key]
    assert isinstance(field, Number)
    return field


def in_words(key: str, text: str) -> str:
    """A setting's value as the page shows it."""
    field = FIELDS[key]
    return dict(field.options).get(text, text) if isinstance(field, Choice) else text


_AXES = tuple((key, number_field(key).label) for key in AXIS_SPANS)
FIELDS |= {
    "map_x": Choice("map_x", "Across the map", "The setting along its width.", _AXES, menu=True),
    "map_y": Choice("map_y", "Up the map", "The setting along its height.", _AXES, menu=True),
}
