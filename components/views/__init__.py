"""The views, in the families and the order of their tabs."""

from components.locales import N_
from components.views.chance.panel import CHANCE
from components.views.changing.panel import CHANGING
from components.views.constant.panel import CONSTANT
from components.views.evolution.panel import EVOLUTION
from components.views.sensing.panel import SENSING
from components.views.single_population.panel import SINGLE_POPULATION
from components.views.switching.panel import SWITCHING
from components.views.two_patch.panel import TWO_PATCH

FAMILIES = {
    N_("Bet-hedging"): (CONSTANT, CHANGING, CHANCE),
    N_("Going further"): (SWITCHING, SENSING, EVOLUTION),
    N_("Other models"): (SINGLE_POPULATION, TWO_PATCH),
}
VIEWS = {view.key: view for family in FAMILIES.values() for view in family}
