"""Work a live figure's sliders, and read its numbers."""

import math


def number(text):
    words = {"never": math.inf, "at once": 0}
    if text in words:
        return words[text]
    return float(text.split()[0].replace(",", "").replace("−", "-"))


def setting(page, name):
    return number(page.locator(f"[name={name}]").get_attribute("aria-valuetext"))


def shown(page, name):
    return number(page.locator(f"[data-{name}]").inner_text())


def all_shown(page, name):
    return [number(text) for text in page.locator(f"[data-{name}]").all_inner_texts()]


def type_in(page, **values):
    for name, value in values.items():
        box = page.locator(f"[name={name}_typed]")
        box.fill(str(value))
        box.press("Enter")


def type_thresholds(page, ages):
    type_in(page, **{f"t{state}": age for state, age in enumerate(ages)})
