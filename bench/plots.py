"""Small SVG line plots for the docs."""

from collections.abc import Mapping, Sequence

from harness import DOCS, Point


def plot(name: str, x_label: str, y_label: str, lines: Mapping[str, Sequence[Point]]) -> None:
    """Lines whose name has "reference" in it are dashed."""
    import matplotlib  # slow to load, and the quick cases need no plots

    matplotlib.use("svg")
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": name})
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6.4, 3.8), layout="constrained")
    for label, points in lines.items():
        axes.plot(*zip(*points), "x--" if "reference" in label else "o-", label=label, markersize=4, linewidth=1.2)
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    (DOCS / "plots").mkdir(exist_ok=True)
    figure.savefig(DOCS / "plots" / f"{name}.svg", metadata={"Date": None, "Creator": None})
