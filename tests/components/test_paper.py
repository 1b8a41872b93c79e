from components.plotting.paper import settings_in_words
from components.state.link import read_link, write_link


def test_a_figure_lists_only_the_settings_that_have_an_effect():
    def words(query):
        return settings_in_words(read_link(query)).replace("\xa0", " ")

    verhulst, logistic = words("view=two-patch&growth=verhulst"), words("view=two-patch")
    assert "Growth law: Verhulst" in verhulst
    assert ("α₁ = 0.005" in verhulst, "K₁" in verhulst) == (True, False)
    assert ("α₁" in logistic, "K₁ = 100" in logistic) == (False, True)


def test_its_short_link_opens_the_same_step_settings_and_pins():
    state = read_link("lesson=grow-or-survive&step=2&mu=0.0015&pin=capacity:30,mu:0.02&pin=")
    assert read_link(write_link(state)) == state
    assert "beta_a" not in write_link(state)
