"""The paper's assumptions that the page can loosen, and the words that change when it does."""

from components.locales import N_, _
from components.state.settings import Settings
from components.views.view import Group
from model import Metapopulation

AS_IN_THE_PAPER = {"full_deaths": 0, "mobility_b": 1, "waking": 0, "arrival": 1}
OUR_ADDITIONS = N_(r"""
**Beyond the paper.** Three more additions of ours. With **deaths in a full patch**, a share $f$ of
each death rate remains when there is no room, so deaths slow down as $s + f\,(1 - s)$. A B leaves
at the rate $m_B\,\mu$, where $m_B$ is its **mobility**. And it **wakes**, turning into an A, at the
rate $\omega$, so that As appear even when none is born. The paper has $f = 0$, $m_B = 1$ and
$\omega = 0$, and its formulas hold only there.
""")


def _count_changes(settings: Settings) -> str:
    count = sum(settings[key] != value for key, value in AS_IN_THE_PAPER.items())
    return _("changed: {count}", count=count) if count else ""


BEYOND_THE_PAPER = Group(
    N_("Beyond the paper"),
    tuple(AS_IN_THE_PAPER),
    folded=True,
    note=_count_changes,
    beyond_the_paper=True,
)


def broken_assumption(m: Metapopulation) -> str:
    """Why the paper's closed forms are not drawn, or "" if they are. They allow for `arrival`."""
    if m.waking:
        return _("The paper's formulas are left out: they assume that no B wakes.")
    if m.full_deaths:
        return _("The paper's formulas are left out: they assume that nobody dies in a full patch.")
    if m.mobility_b != 1:
        return _("The paper's formulas are left out: they assume that Bs leave as often as As.")
    return ""


def rival(m: Metapopulation) -> str:
    """What a mix is compared with. Bs that wake are never alone."""
    return _("the better of ρ = 0 and 1") if m.waking else _("the better kind alone")


def dead_end(settings: Settings) -> str:
    """Follows the view's sentence, if Bs leave no descendants."""
    if "beta_b" not in settings.texts:
        return ""
    m = settings.species()
    if m.waking or any(rates.beta_b for rates in m.environments()):
        return ""
    return _("Here a B can neither breed nor wake, so it is a dead end.")
