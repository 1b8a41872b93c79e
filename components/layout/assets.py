"""Where the styles and scripts are, in a clone or once installed."""

from pathlib import Path


def assets_folder() -> Path:
    components = Path(__file__).parents[1]
    installed = components / "assets"
    return installed if installed.is_dir() else components.with_name("assets")
