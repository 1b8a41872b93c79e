"""The `bethedge` command, which `python -m bethedge` runs too."""

from bethedge._imports import import_ours


def main() -> None:
    # The process is ours, so these names are too, whatever files the current folder holds.
    import_ours("model")
    import_ours("components")
    import_ours("app").main()


if __name__ == "__main__":
    main()
