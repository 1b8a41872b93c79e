"""Two patches joined by dispersal."""

import math
from collections.abc import Callable

from components.solving.results import Results
from components.state.numbers import percent, rounded
from components.state.settings import Settings
from components.views.two_patch import figures
from components.views.two_patch.figures import Outcome
from components.views.view import Group, Plot, Preset, Reading, View
from model import equilibrium


def _read(settings: Settings, _: Results) -> Reading:
    outcome = Outcome.of(settings)
    total = float(outcome.at(outcome.ratio, settings["dispersal"]))
    gain = total / outcome.baseline - 1
    joined = "Perfectly mixed" if math.isinf(settings["dispersal"]) else "Joined"
    if outcome.malthusian:
        sentence = (
            f"{joined}, the two patches grow at rate {rounded(total, 4)}; "
            f"the plain mean of r₁ and r₂ is {rounded(outcome.baseline, 4)}."
        )
    else:
        verdict = (
            "exactly"
            if abs(gain) < 1e-9
            else f"{percent(abs(gain))} {'more' if gain > 0 else 'less'} than"
        )
        sentence = (
            f"{joined}, the two patches hold {rounded(total, 4)}: "
            f"{verdict} the {rounded(outcome.baseline, 4)} that they hold apart."
        )
    n1, n2 = equilibrium(outcome.patches, settings["dispersal"])
    return Reading(
        sentence,
        {"n1": n1, "n2": n2, "total": total, "apart": outcome.baseline, "gain": round(gain, 9)},
    )


def _python(body: str) -> Callable[[Settings], str]:
    """In `body`, outcome(ratio, dispersal) is the total at rest or the Malthusian growth rate."""

    def write(settings: Settings) -> str:
        outcome = Outcome.of(settings)
        name, result = (
            "equilibrium",
            "sum(equilibrium(replace(patches, gamma1=ratio * patches.gamma2), dispersal))",
        )
        if outcome.malthusian:
            name, result = (
                "malthusian_growth",
                "malthusian_growth(replace(patches, gamma1=ratio * patches.gamma2), dispersal)",
            )
        head = (
            "from dataclasses import replace\n\nimport numpy as np\n"
            f"from model import TwoPatch, {name}\n\n"
        )
        helper = f"\n\ndef outcome(ratio, dispersal):\n    return {result}\n\n\n"
        if "outcome(" not in body:
            head, helper = "import numpy as np\nfrom model import TwoPatch, time_course\n\n", ""
        values = {
            **settings.texts,
            **vars(outcome),
            "ratios": outcome.ratio_span,
            "end": figures.duration(outcome),
        }
        code = body.format_map(values).replace("perfect", "np.inf")
        return f"{head}patches = {outcome.patches!r}\n{helper}{code}\n"

    return write


_DISPERSALS = "np.geomspace(0.01, 100, 41)"
_LIMITED = ("growth", ("logistic",)), ("growth", ("verhulst",))

TWO_PATCH = View(
    key="two-patch",
    tab="Two patches",
    question="Is the whole more than its parts?",
    defaults={
        **{"growth": "logistic", "r1": 0.5, "r2": 1.5, "k1": 100, "k2": 150},
        **{"crowding1": 0.005, "crowding2": 0.01, "gamma1": 1.2, "gamma2": 1},
        **{"dispersal": "perfect", "start1": 10, "start2": 40},
    },
    groups=(
        Group(
            "",
            ("gamma1", "dispersal"),
            note=lambda s: f"Ratio γ₁/γ₂ = {rounded(s['gamma1'] / s['gamma2'])}",
        ),
        Group("Patch 1", ("r1", "k1", "crowding1"), tone="a"),
        Group("Patch 2", ("r2", "k2", "crowding2"), tone="b"),
        Group("", ("growth",)),
        Group("More", ("gamma2", "start1", "start2"), folded=True),
    ),
    shown_when={
        "k1": _LIMITED[0],
        "k2": _LIMITED[0],
        "crowding1": _LIMITED[1],
        "crowding2": _LIMITED[1],
    },
    presets=(
        Preset("More than the sum", {}),
        Preset("Slow is better", {"gamma1": 5, "dispersal": 0.1}),
        Preset(
            "Paramecium what-if", {"r1": 1.25, "k1": 243, "r2": 0.81, "k2": 448, "gamma1": 0.44}
        ),
        Preset("Malthusian", {"growth": "malthusian", "gamma1": 1, "dispersal": 5}),
        Preset("Verhulst", {"growth": "verhulst", "gamma1": 1, "dispersal": 5}),
    ),
    plots=(
        Plot(
            "by-ratio",
            "Perfectly mixed, against the ratio",
            figures.draw_by_ratio,
            _python(
                "x = np.geomspace(*{ratios}, 201)\ny = [outcome(ratio, np.inf) for ratio in x]"
            ),
        ),
        Plot(
            "map",
            "Gain or loss everywhere: click or drag",
            figures.draw_map,
            _python(
                f"x, y = np.geomspace(*{{ratios}}, 61), {_DISPERSALS}\n"
                f"z = [[100 * (outcome(ratio, each) / {{baseline}} - 1) for ratio in x] for each "
                "in y]"
            ),
        ),
        Plot(
            "by-dispersal",
            "At your ratio, against dispersal",
            figures.draw_by_dispersal,
            _python(f"x = {_DISPERSALS}\ny = [outcome({{ratio}}, each) for each in x]"),
        ),
        Plot(
            "course",
            "Over time",
            figures.draw_course,
            _python(
                "x = np.linspace(0, {end}, 121)\n"
                "course = time_course(patches, {dispersal}, ({start1}, {start2}), x, "
                "malthusian={malthusian})\ny = course.n1 + course.n2"
            ),
        ),
    ),
    read=_read,
    model=r"""
Each patch grows logistically, and individuals cross between them at a rate set by the dispersal
$\beta$ and by how well each patch retains them:

$$\frac{d@N_1}{dt} = @r_1 @N_1 \left(1 - \frac{@N_1}{@K_1}\right)
+ \beta \left(\frac{@N_2}{@γ_2} - \frac{@N_1}{@γ_1}\right)$$

and likewise for patch 2. Verhulst growth is the same law with crowding $\alpha = r/K$, and
Malthusian growth has no crowding. Under perfect mixing $@N_1/@γ_1 = @N_2/@γ_2$, and the total obeys
one logistic equation with capacity

$$K_T = \frac{(@r_1 @γ_1 + @r_2 @γ_2)(@γ_1 + @γ_2)}{\alpha_1 @γ_1^2 + \alpha_2 @γ_2^2}$$

This exceeds $@K_1 + @K_2$ only when $@γ_1/@γ_2$ lies between $@K_1/@K_2$ and $\alpha_2/\alpha_1$.

The *Paramecium* preset uses logistic fits to Gause's 1934 cultures of *P. aurelia* on a poorer and
a richer medium. He never joined the two, so it is a what-if.
""",
)
