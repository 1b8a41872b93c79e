"""The dialog that saves a lesson or a view as one page. assets/js/one_page.mjs fills it."""

from dash import html

from components.layout.elements import attributes
from components.locales import _


def one_page_dialog() -> html.Dialog:
    purpose = _(
        "One HTML file that needs no server and no connection. Send it to your students, or put it "
        "on a course site. The model solves each stop of its sliders now."
    )
    sliders = [html.Legend(_("Which sliders should work?")), html.Div(id="one-page-sliders")]
    is_a_download = attributes(data_download="html")  # so that a sandbox that bars it is named
    buttons = [
        html.Button(_("Save"), id="save-one-page", className="primary"),
        html.A(_("Download again"), id="one-page-file", hidden=True, **is_a_download),
        html.Button(_("Close"), id="close-one-page"),
    ]
    return html.Dialog(
        [
            html.H2(_("Save as one page"), id="one-page-title"),
            html.P(purpose),
            html.P(_("It holds every step of this lesson, as written."), id="one-page-lesson"),
            html.Fieldset(sliders),
            html.Div(
                [html.P(id="one-page-state"), html.Ul(id="one-page-lost")],
                **attributes(aria_live="polite"),
            ),
            html.Progress(hidden=True, **attributes(aria_labelledby="one-page-state")),
            html.Div(buttons, className="ways"),
        ],
        id="one-page",
        className="card",
        **attributes(aria_labelledby="one-page-title"),
    )
