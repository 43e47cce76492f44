"""The report's overview as a matplotlib figure."""

from __future__ import annotations

import colorsys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ._display import optional_module

if TYPE_CHECKING:
    from ._native import _Overview
    from ._outcome import Community

HUES = (0.60, 0.37, 0.92, 0.13, 0.76, 0.50, 0.03, 0.22)
MARGINS = {"left": 0.01, "right": 0.99, "bottom": 0.01, "top": 0.94}
FONT_SIZES = (6.0, 11.0)
LEAST_CAPTIONED_RADIUS = 9.0
"""In points, as are the font sizes."""
CHARACTER_WIDTH = 0.6
"""As a share of the font size."""


class Bubble(NamedTuple):
    x: float
    y: float
    radius: float
    label: list[str]
    hue: float
    depth: int

    def colour(self, lightness: float) -> tuple[float, float, float]:
        return colorsys.hls_to_rgb(self.hue, lightness, 0.55)


def overview(communities: Sequence[Community], layout: _Overview, title: str, axes: Any) -> Any:
    """Draws on `axes`, or on those of a new figure, and returns the figure."""
    pyplot = optional_module("matplotlib.pyplot", "a figure")
    if axes is None:
        _, axes = pyplot.subplots(figsize=(10, 7.3), gridspec_kw=MARGINS)
    axes.set_axis_off()
    # Names between dollar signs are not formulas.
    axes.set_title(title, parse_math=False)
    circles, labels, colours, ties = layout
    bubbles: list[Bubble] = []
    for community, (x, y, radius), label, colour in zip(communities, circles, labels, colours, strict=True):
        depth = 0 if community.parent is None else bubbles[community.parent - 1].depth + 1
        bubbles.append(Bubble(x, -y, radius, label, HUES[colour], depth))
    for depth in sorted({bubble.depth for bubble in bubbles}):
        own_ties = [
            (bubbles[a], bubbles[b], strength) for a, b, strength in ties if bubbles[a].depth == depth
        ]
        _draw_level(axes, [bubble for bubble in bubbles if bubble.depth == depth], own_ties)
    axes.set_aspect("equal")
    axes.margins(0.02)
    axes.autoscale_view()
    axes.apply_aspect()
    left, right = axes.get_xlim()
    points_per_unit = axes.get_position().width * axes.figure.get_figwidth() * 72 / (right - left)
    parents = {each.parent for each in communities}
    for community, bubble in zip(communities, bubbles, strict=True):
        _caption(axes, bubble, community, points_per_unit, community.number in parents)
    return axes.figure


def _draw_level(axes: Any, bubbles: list[Bubble], ties: list[tuple[Bubble, Bubble, float]]) -> None:
    collections, patches = (
        optional_module(f"matplotlib.{name}", "a figure") for name in ("collections", "patches")
    )
    depth = bubbles[0].depth
    thinning = min(1, 6 / len(bubbles) ** 0.5)
    lines = collections.LineCollection(
        [[(a.x, a.y), (b.x, b.y)] for a, b, _ in ties],
        linewidths=[thinning * (0.5 + 3 * strength**0.5) for *_, strength in ties],
        colors="#b2bac7",
        zorder=2 * depth,
    )
    discs = collections.PatchCollection(
        [patches.Circle((each.x, each.y), each.radius) for each in bubbles],
        facecolors=[each.colour(max(0.6, 0.93 - 0.08 * depth)) for each in bubbles],
        edgecolors=[each.colour(0.5) for each in bubbles],
        linewidths=0.7 * thinning,
        zorder=2 * depth + 1,
    )
    axes.add_collection(lines)
    axes.add_collection(discs)


def _caption(
    axes: Any, bubble: Bubble, community: Community, points_per_unit: float, has_parts: bool
) -> None:
    """One with parts wears its caption on its rim."""
    radius = bubble.radius * points_per_unit
    if radius < LEAST_CAPTIONED_RADIUS:
        return
    size = min(max(radius / 4.5, FONT_SIZES[0]), FONT_SIZES[1] - bubble.depth)
    characters = int((1.7 * radius + 10) / (CHARACTER_WIDTH * size))
    rows = 2 if has_parts else min(4, int(1.4 * radius / size))
    first, *others = bubble.label or [f"#{community.number}"]
    # A number that is cut says nothing, so only the first value may be.
    lines = textwrap.wrap(first, characters, max_lines=rows, placeholder="…", break_long_words=False)
    lines += [line for line in others if len(line) <= characters and not has_parts]
    axes.text(
        bubble.x,
        bubble.y + (0.87 * bubble.radius if has_parts else 0),
        "\n".join(lines[:rows]),
        fontsize=size,
        fontweight="bold" if has_parts else "normal",
        ha="center",
        va="center",
        parse_math=False,
        zorder=1000,
    )
