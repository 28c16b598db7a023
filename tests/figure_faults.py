"""What a reader would find wrong with a figure's lettering, from the boxes that Matplotlib renders."""

from itertools import combinations
from unittest.mock import patch

import numpy as np
from matplotlib.text import Text

from spanlife.report._figures import laid_out

_SLACK_PX = 1.0  # a text's box is a little larger than its ink


def lettering(drawing, tables):
    """Draw a figure, and return it with the box of each text that is drawn, which not every tick label is."""
    boxes, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = Text.get_window_extent(text, renderer).padded(-_SLACK_PX)

    with laid_out(drawing, tables) as figure, patch.object(Text, "draw", record):
        figure.canvas.draw()
    return figure, boxes


def faults(figure, boxes):
    """List texts that leave the canvas or overlap, legends over data, and panels that the lettering squeezes."""
    found = [
        f"{text.get_text()!r} leaves the canvas"
        for text, box in boxes.items()
        if not all(figure.bbox.contains(*corner) for corner in box.corners())
    ]
    found += [
        f"{a.get_text()!r} overlaps {b.get_text()!r}" for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])
    ]
    for axes in figure.axes:
        if axes.get_label() != "<colorbar>" and axes.bbox.width < figure.dpi:
            found.append(f"the panel of {axes.get_xlabel()!r} is narrower than an inch")
        if (legend := axes.get_legend()) and _covers_data(legend, axes):
            found.append(f"the legend of {axes.get_ylabel()!r} covers data")
    return found


def _covers_data(legend, axes):
    """Look at the pixels where the legend was. The grid and the shading are paler than any data."""
    box = legend.get_window_extent().padded(-_SLACK_PX)
    if not box.overlaps(axes.bbox):
        return False
    canvas = axes.figure.canvas
    legend.set_visible(False)
    shown = canvas.copy_from_bbox(axes.figure.bbox)
    canvas.get_renderer().clear()
    axes.draw(canvas.get_renderer())
    left, bottom, right, top = np.maximum(box.extents, 0).astype(int)
    pixels = np.array(canvas.buffer_rgba())[::-1][bottom:top, left:right]
    canvas.restore_region(shown)
    return ((pixels[..., :3].min(axis=-1) < 205) & (pixels[..., 3] > 128)).any()
