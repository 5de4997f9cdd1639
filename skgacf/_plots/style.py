"""What the displays share: axes, colours and titles."""

from typing import Any

from skgacf._extras import import_extra

# Okabe and Ito's palette, and colour maps that also survive colour blindness.
BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
VERMILION = "#D55E00"
GREY = "#666666"
SEQUENTIAL = "Blues"
DIVERGING = "PuOr"

# A title or label may come from the user's data, where $ is money and not mathematics.
PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


class Display:
    """After ``plot``, ``ax_`` and ``figure_`` hold what was drawn on."""

    def _start(self, ax: Any, title: object, xlabel: object, ylabel: object) -> Any:
        if ax is None:
            ax = import_extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        self.ax_ = ax
        self.figure_ = ax.figure
        for setter, text in ((ax.set_title, title), (ax.set_xlabel, xlabel), (ax.set_ylabel, ylabel)):
            setter("" if text is None else str(text), **PLAIN_TEXT)
        return ax
