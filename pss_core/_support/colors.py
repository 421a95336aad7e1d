"""The book's colours. Importing this file loads Matplotlib, which is slow."""

from matplotlib.colors import LinearSegmentedColormap, to_hex

from . import checks

INK = "#22262b"
ACCENT = "#00805e"
GREY = "#737a82"
# With an odd number of shades, the middle one is the amber itself.
_STATE_COLORS = LinearSegmentedColormap.from_list("states", ["#0072b2", "#c98200", "#a8327d"], 255)


def state_color(state: int, states: int = 3) -> str:
    """Return a condition state's colour: blue when new, through amber, to purple at worst."""
    states = checks.whole_number("states", states, 1, checks.MAX_STATES)
    state = checks.whole_number("state", state, 0, states - 1)
    return to_hex(_STATE_COLORS(state / max(states - 1, 1)))
