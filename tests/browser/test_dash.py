"""What assets/js/dash_private.mjs assumes, against what Dash really does."""

from tests.browser.page import SMALL

# Retitles a component. Returns the title that it has after an event, before any timer has run.
RETITLE = """async event => {
    dash_clientside.set_props("toast", { title: event });
    document.body.dispatchEvent(new Event(event));
    for (let microtasks = 0; microtasks < 20; microtasks++) await null;
    return document.querySelector("#toast").title;
}"""
# Returns the parts of the store that changed, and how often a component was told.
COUNT_A_CALLBACK = """async () => {
    const [store] = dash_stores, before = store.getState();
    let told = 0;
    const stop = store.subscribe(() => told++);
    store.dispatch({ type: "Callbacks.Completed", payload: 1 });
    dispatchEvent(new Event("pointerdown"));
    stop();
    return [Object.keys(before).filter(part => before[part] !== store.getState()[part]), told];
}"""
NOTE_THE_SENTENCE = """sentence => new MutationObserver(() => {
    if (sentence.ariaBusy === "false") setTimeout(() => window.heard ??= sentence.innerText, 10);
}).observe(sentence, { attributeFilter: ["aria-busy"] })"""
BACK_AT_ONCE = """() => {
    history.pushState = (...entry) => {
        delete history.pushState;
        history.pushState(...entry);
        history.back();
    };
}"""


def test_components_show_a_change_soon_and_at_once_for_a_hand(show):
    page = show(SMALL)
    assert page.tab.evaluate(RETITLE, "nothing") == ""
    page.until("document.querySelector('#toast').title === 'nothing'")
    for event in "pointerdown", "keydown", "beforeprint":
        assert page.tab.evaluate(RETITLE, event) == event


def test_components_are_not_told_that_a_callback_has_moved_along_its_queues(show):
    assert show(SMALL).tab.evaluate(COUNT_A_CALLBACK) == [["callbacks"], 0]


def test_the_sentence_is_new_as_soon_as_it_is_no_longer_busy(show):
    page = show("view=two-patch")
    before = page.sentence().inner_text()
    page.sentence().evaluate(NOTE_THE_SENTENCE)
    page.type("k1", "61").until("window.heard")
    assert before != page.tab.evaluate("heard") == page.sentence().inner_text()


def test_back_works_the_moment_that_the_address_has_changed(page):
    page.open(SMALL).tab.evaluate(BACK_AT_ONCE)
    page.type("mu", "0.05").until("!Object.hasOwn(history, 'pushState')")
    page.wait_for(lambda: page.value("mu") == 0.028)
    assert page.settle().address()["mu"] == "0.028"
