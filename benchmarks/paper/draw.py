"""Draws the figures of docs/paper.md from the CSV files that the experiments wrote."""

import csv
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.colors import ListedColormap

Row = dict[str, str]
COLOURS = ["#0072b2", "#009e73", "#e69f00", "#cc79a7"]
SIDE = 32


def read(results: Path, name: str) -> list[Row]:
    with (results / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def chosen(
    rows: list[Row], objective: str, wanted: Callable[[float], bool] = lambda _: True
) -> list[Row]:
    return [row for row in rows if row["objective"] == objective and wanted(float(row["t"]))]


def curves(axes: Any, rows: list[Row], column: str, title: str, scale: str = "log") -> None:
    """One line for each t. A point that lacks some trials is hollow, and says how many it has."""
    colours = iter(COLOURS)
    for t in sorted({float(row["t"]) for row in rows}):
        colour = "black" if t == 1 else next(colours)
        points = [row for row in rows if float(row["t"]) == t and row[column]]
        lambdas = [float(row["lambda"]) for row in points]
        values = [float(row[column]) for row in points]
        axes.plot(lambdas, values, "o-", color=colour, markersize=3, label=f"t = {t:g}")
        for row, x, y in zip(points, lambdas, values, strict=True):
            if column != "infeasible" and int(row["infeasible"]) + int(row["not_converged"]):
                axes.plot(x, y, "o", color=colour, markerfacecolor="white", markersize=7)
                axes.annotate(
                    row["solved"], (x, y), (-10, -15), textcoords="offset points", color=colour
                )
    axes.set(xscale="log", yscale=scale, xlabel="λ", title=title)
    axes.grid(alpha=0.25)
    if scale == "log":
        axes.legend(frameon=False)
    elif column != "infeasible":
        axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)


def panels(rows: int, columns: int, **options: Any) -> tuple[Any, Any]:
    return plt.subplots(
        rows, columns, figsize=(3.1 * columns, 1.2 + 2 * rows), layout="constrained", **options
    )


def cost(results: Path) -> Any:
    rows = read(results, "cost")
    figure, axes = panels(2, 4, sharex=True, sharey="row", height_ratios=[3, 1.6])
    groups = {
        "Expected, t ≤ 1": chosen(rows, "expected", lambda t: t <= 1),
        "Expected, t ≥ 1": chosen(rows, "expected", lambda t: t >= 1),
        "Measured, t ≤ 1": chosen(rows, "measured", lambda t: t <= 1),
        "Measured, t ≥ 1": chosen(rows, "measured", lambda t: t >= 1),
    }
    for k, (title, group) in enumerate(groups.items()):
        curves(axes[0, k], group, "relative_cost", title)
        curves(axes[1, k], group, "infeasible", "", "linear")
        axes[0, k].set_xlabel("")
    axes[0, 0].set_ylabel("cost / unregularised cost - 1")
    axes[1, 0].set_ylabel("infeasible, of 20")
    return figure


def by_objective(rows: list[Row], labels: dict[str, str], scale: str = "log") -> Any:
    """For each column, a panel of the expected cost and one of the measured cost."""
    figure, axes = panels(1, 2 * len(labels))
    for k, (column, label) in enumerate(labels.items()):
        axes[2 * k + 1].sharey(axes[2 * k])
        axes[2 * k].set_ylabel(label)
        for side, objective in enumerate(["expected", "measured"]):
            curves(axes[2 * k + side], chosen(rows, objective), column, objective.title(), scale)
    return figure


def pattern(axes: Any, row: Row, title: str) -> None:
    cells = row["cells"]
    feasible = row["feasible"] == "true"
    shades = ["white", "#b5d3ee" if feasible else "#e9a58f", "#123f73"]
    grid = [[int(cell) for cell in cells[SIDE * i : SIDE * (i + 1)]] for i in range(SIDE)]
    axes.imshow(grid, cmap=ListedColormap(shades), vmin=0, vmax=2)
    entries, visible = len(cells) - cells.count("0"), cells.count("2")
    if not feasible:
        caption = f"{entries}, infeasible"
    else:
        caption = f"{entries}" if visible == entries else f"{entries}; {visible} counted"
    axes.set(title=title, xlabel=caption, xticks=[], yticks=[])


def sparsity(results: Path) -> Any:
    rows = read(results, "patterns")
    figure, axes = plt.subplots(3, 7, figsize=(12.4, 6.4), layout="constrained")
    labels = {
        "printed": "Expected, λ = 6 / t*",
        "expected": "Expected, λ = 6 t*",
        "measured": "Measured, λ = 0.25",
    }
    for line, (series, label) in zip(axes, labels.items(), strict=True):
        pattern(line[0], rows[0], "unregularised")
        line[0].set_ylabel(label)
        group = [row for row in rows if row["series"] == series]
        group.sort(key=lambda row: abs(float(row["t"]) - 1))
        for panel, row in zip(line[1:], group, strict=True):
            pattern(panel, row, f"t = {float(row['t']):g}")
    return figure


def main(results: Path, images: Path) -> None:
    plt.switch_backend("agg")
    plt.rcParams["font.size"] = 9
    convergence = read(results, "convergence")
    figures = {
        "cost": cost(results),
        "convergence": by_objective(
            convergence,
            {"iterations": "iterations", "relative_cost": "expected cost / unregularised - 1"},
        ),
        "contraction": by_objective(convergence, {"contraction": "contraction ratio"}, "linear"),
        "quality": by_objective(
            read(results, "quality"),
            {"relative_error": "relative error of the cost", "plan_distance": "L1 between plans"},
        ),
        "sparsity": sparsity(results),
    }
    for name, figure in figures.items():
        figure.savefig(images / f"paper-{name}.png", dpi=100)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
