"""The scripts that each live figure needs, whether a page or a slide holds it."""

from collections.abc import Iterable

OWN_SCRIPTS = {
    "explorer": ("model", "explorer"),
    "staircase": ("model", "pump", "staircase"),
    "areas": ("model", "pump", "areas"),
    "loop": ("loop",),
    "gamma": ("model", "pump", "gamma"),
    "fleet": ("fleet_model", "fleet_scene", "fleet"),
    "game": (
        *("fleet_model", "fleet_scene", "game_model", "game_debrief"),
        *("game_digits", "game_line", "saved_games", "game_hand_in", "game"),
    ),
    "class": (
        *("fleet_model", "fleet_scene", "game_model", "game_debrief"),
        *("game_digits", "game_line", "class_old_lines", "class_lines"),
        *("class_roll", "class_scatter", "class_outcome", "class"),
    ),
}


def scripts_of(figures: Iterable[str]) -> list[str]:
    """Return each script's path under `_static`, once, in the order of loading."""
    names = (
        name
        for figure in figures
        for name in ("tables", "controls", *OWN_SCRIPTS[figure])
    )
    return [f"live/{name}.js" for name in dict.fromkeys(names)]
