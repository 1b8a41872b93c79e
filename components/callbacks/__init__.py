"""Every Dash callback. docs/code.md follows a slider through them to a plot."""

from dash import Dash

from components.callbacks import controls, downloads, links, plots, zoom
from model.runtime.queue import Queue


def register_callbacks(app: Dash, queue: Queue) -> None:
    links.register(app)
    controls.register(app)
    plots.register(app, queue)
    zoom.register(app, queue)
    downloads.register(app, queue)
