"""The views, in the order of their tabs."""

from components.views.chance.panel import CHANCE
from components.views.changing.panel import CHANGING
from components.views.constant.panel import CONSTANT
from components.views.sensing.panel import SENSING
from components.views.single_population.panel import SINGLE_POPULATION
from components.views.switching.panel import SWITCHING
from components.views.two_patch.panel import TWO_PATCH

VIEWS = {
    view.key: view
    for view in (CONSTANT, CHANGING, SWITCHING, SENSING, CHANCE, SINGLE_POPULATION, TWO_PATCH)
}
