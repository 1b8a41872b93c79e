"""What assets/js/dash_private.mjs assumes, against what Dash really does."""

from tests.browser.page import SMALL

# Nudges a slider and retitles a component. Returns the title that it has before any timer has run.
RETITLE = """async (slider, title) => {
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    dash_clientside.set_props("toast", { title });
    for (let microtasks = 0; microtasks < 20; microtasks++) await null;
    return document.querySelector("#toast").title;
}"""
# Returns the parts of the store that changed, and how often a component was told.
COUNT_A_CALLBACK = """async () => {
    const [store] = dash_stores, before = store.getState();
    let told = 0;
    const stop = store.subscribe(() => told++);
    store.dispatch({ type: "Callbacks.Completed", payload: 1 });
    await null;
    stop();
    return [Object.keys(before).filter(part => before[part] !== store.getState()[part]), told];
}"""


def test_components_show_a_change_at_once_but_in_a_drag_only_later(show):
    page = show(SMALL)
    slider = page.slider("mu")
    page.tab.mouse.move(*page.grip(slider))
    page.tab.mouse.down()
    assert slider.evaluate(RETITLE, "in a drag") == ""
    page.until("document.querySelector('#toast').title === 'in a drag'")
    page.tab.mouse.up()
    assert slider.evaluate(RETITLE, "at rest") == "at rest"


def test_components_are_not_told_that_a_callback_has_moved_along_its_queues(show):
    assert show(SMALL).tab.evaluate(COUNT_A_CALLBACK) == [["callbacks"], 0]
