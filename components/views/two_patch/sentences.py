"""What the two-patch view says in words."""

import math

from components.state.numbers import percent, rounded
from components.views.rounding import share_text
from components.views.two_patch.outcome import Outcome
from model.parameters import Floats
from model.science.dispersal import Response, Shape, best_ratio, break_even_dispersal, response
from model.science.two_patch import break_even_ratios

# A peak that stands out by less than this share of K₁ + K₂ is not worth seeking.
_VISIBLE_PEAK = 0.002
_SHAPES = {
    Shape.RISES: "Shape: always rising.",
    Shape.PEAKS: "Shape: a peak, but always a gain.",
    Shape.PEAKS_THEN_LOSES: "Shape: a gain, then a loss.",
    Shape.FALLS: "Shape: always falling.",
}


def headline(outcome: Outcome, dispersal: float, value: float) -> str:
    total, apart = rounded(value, 4), rounded(outcome.baseline, 4)
    gain = float(outcome.gain(value))
    if outcome.malthusian:
        return (
            f"In the long run the two patches together grow at rate {total}; "
            f"the plain mean of r₁ and r₂ is {apart}."
        )
    if dispersal == 0:
        return f"With no dispersal each patch fills its own capacity: together they hold {apart}."
    if gain == 0:
        return f"Joined, the two patches hold exactly the {apart} that they hold apart."
    if total == apart:
        return f"Joined, the two patches hold almost exactly the {apart} that they hold apart."
    change = percent(abs(gain))
    if gain > 0:
        return (
            f"Joined, the two patches hold {total}: {change} more than the {apart} "
            "that they hold apart."
        )
    return (
        f"Joined, the two patches hold {total}: {change} less than the {apart} "
        "that they hold apart."
    )


def ratio_summary(outcome: Outcome) -> str:
    if outcome.malthusian:
        return "The total grows at the mean of r₁ and r₂, weighted by γ₁ and γ₂."
    patches = outcome.patches
    low, high = (rounded(ratio) for ratio in sorted(break_even_ratios(patches)))
    if patches.r1 == patches.r2:
        return (
            f"With equal growth rates mixing never helps: it breaks even only at a ratio of {low}."
        )
    if low == high:
        return f"K_T exceeds K₁ + K₂ only very slightly, close to a ratio of {low}."
    most = float(outcome.gain(outcome.at(best_ratio(patches), math.inf)))
    return f"K_T exceeds K₁ + K₂, by up to {share_text(most)}, for ratios between {low} and {high}."


def map_summary(outcome: Outcome, gains: Floats) -> str:
    """`gains` are shares of the baseline."""
    least, most = _signed(gains.min()), _signed(gains.max())
    if not gains.any():
        return "Joining changes nothing anywhere on this map."
    if outcome.malthusian:
        return f"On this map growth differs from the mean of r₁ and r₂ by {least} to {most}."
    if gains.max() <= 0:
        return f"Joining gains nowhere on this map, and loses up to {share_text(-gains.min())}."
    return f"On this map, joining changes the total by {least} to {most}."


def _signed(share: float) -> str:
    return f"{'−' if share < 0 else '+'}{percent(abs(share))}"


def dispersal_summary(outcome: Outcome) -> str:
    patches, limit = outcome.patches, float(outcome.at(outcome.ratio, math.inf))
    apart, mixed = rounded(outcome.baseline, 4), rounded(limit, 4)
    if outcome.malthusian and patches.r1 == patches.r2:
        return f"With equal growth rates dispersal changes nothing: the rate stays at {mixed}."
    if outcome.malthusian:
        return (
            "Dispersal always slows growth, from the faster patch's rate of "
            f"{rounded(max(patches.r1, patches.r2), 4)} to {mixed} under perfect mixing."
        )

    found = response(patches)
    if found.shape == Shape.LEVEL:
        return f"At this ratio dispersal changes nothing: the total stays at {apart}."
    return f"{_SHAPES[found.shape]} {_response_in_numbers(outcome, found, limit)}"


def _response_in_numbers(outcome: Outcome, found: Response, limit: float) -> str:
    patches, apart, mixed = outcome.patches, rounded(outcome.baseline, 4), rounded(limit, 4)
    if found.shape == Shape.FALLS:
        if mixed == apart:
            return f"Dispersal lowers the total, but so little that it stays close to {apart}."
        return f"Dispersal always lowers the total, from {apart} to {mixed} under perfect mixing."

    peak, best = rounded(found.best_total, 4), rounded(found.best_dispersal, 2)
    stands_out = found.best_total - max(limit, outcome.baseline) > _VISIBLE_PEAK * outcome.baseline
    if found.shape == Shape.PEAKS_THEN_LOSES:
        turn = rounded(break_even_dispersal(patches), 2)
        if stands_out:
            return (
                f"Slow dispersal raises the total, to a peak of {peak} near β = {best}. Beyond "
                f"β = {turn} it falls below {apart}, and perfect mixing gives {mixed}."
            )
        return (
            f"Slow dispersal barely raises the total. Beyond β = {turn} it falls below {apart}, "
            f"and perfect mixing gives {mixed}."
        )
    if stands_out:
        return (
            f"Dispersal raises the total to a peak of {peak} near β = {best}. It then falls to "
            f"{mixed} under perfect mixing, with no loss at any β."
        )
    if mixed == apart:
        return f"Dispersal raises the total, but so little that it stays close to {apart}."
    rise = f"Dispersal raises the total from {apart}, and it levels off at {mixed}."
    return rise if found.shape == Shape.RISES else f"The peak is too slight to see. {rise}"
