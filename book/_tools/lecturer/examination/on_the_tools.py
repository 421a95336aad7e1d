"""The problems on the solver's code, and on a maintenance log."""

import math

from lecturer.seeds import Draw, require

from .kinds import (
    Part,
    Problem,
    as_product,
    baseline_hazard,
    draw_machine,
    table,
    three_digits,
)

COST_FUNCTION = [
    "def cost(fleet, stock, M, Q):",
    "    load = fleet.N / (fleet.mu * M)",
    "    loss = 1",
    "    for k in range(1, stock + 1):",
    "        loss = load * loss / (k + load * loss)",
    "    b1 = fleet.C1 + (fleet.h_W - fleet.h_S) / fleet.mu",
    "    b2 = fleet.C2 - b1",
    "    v = (b1 + fleet.K * Q + b2 * loss) / M",
    "    return fleet.h_S * stock + fleet.N * v",
]
# Under each line's number: its faulty form, whether that raises the cost, and why.
_FAULTS = {
    2: (
        "    load = 1 / (fleet.mu * M)",
        False,
        "It counts the demand of only one site, so the shelf seems to be rarely empty",
    ),
    3: (
        "    loss = 0",
        False,
        "The recursion then stays at 0, so there are no stock-outs",
    ),
    4: (
        "    for k in range(1, stock):",
        True,
        "The loop stops one spare short, which overstates the stock-outs",
    ),
    7: (
        "    b2 = fleet.C2",
        True,
        "A stock-out then pays for a rebuild as well as a new product",
    ),
    8: (
        "    v = (b1 * (1 - Q) + fleet.K * Q + b2 * loss) / M",
        False,
        "A failure then pays the penalty instead of the rebuild, and not on top of it",
    ),
    9: (
        "    return fleet.N * (fleet.h_S * stock + v)",
        True,
        "Every site is then charged for the whole stock",
    ),
}


def inside_the_solver(draw: Draw) -> Problem:
    faulty = [draw.choice([2, 3, 4]), draw.choice([7, 8, 9])]
    lines = [
        _FAULTS[k][0] if k in faulty else line
        for k, line in enumerate(COST_FUNCTION, 1)
    ]
    listing = "\n".join(f"{k}  {line}" for k, line in enumerate(lines, 1))

    machine, age = draw_machine(draw), draw.randint(16, 26)
    shape, scale, link, stay = machine.values()
    P0, P1 = (
        round(float(P), 3) for P in as_product(**machine).state_probabilities(age)
    )
    hazard = round(baseline_hazard(age, shape, scale), 4)
    slopes = [-P0 / stay - hazard * P0, P0 / stay - link * hazard * P1]
    require(hazard > 0.004 and abs(slopes[1]) > 0.004)
    later = [P0 + slopes[0] / 2, P1 + slopes[1] / 2]

    parts = [
        Part(
            "This function should return a fleet's whole cost a month, but two of its "
            "lines are wrong. Find them, and write each correctly. For each fault on its "
            "own, say whether it makes the cost too high or too low, for a fleet of many "
            f"products with positive $b_1$ and $b_2$.\n\n```\n{listing}\n```",
            "\n\n".join(
                f"**Line {k}** should be `{COST_FUNCTION[k - 1].strip()}`. "
                f"{_FAULTS[k][2]}, and the cost is "
                f"**too {'high' if _FAULTS[k][1] else 'low'}**."
                for k in faulty
            ),
            {
                "finding the lines, 1 each": 2,
                "mending them, 1 each": 2,
                "the directions, 1 each": 2,
            },
        ),
        Part(
            f"A product has two states. The time until it moves to state 1 is exponential, "
            f"with a mean of {stay} months, and $\\Psi(1) = {link}$. At the age of {age} "
            f"months, the solver has $P_0 = {P0:.3f}$ and $P_1 = {P1:.3f}$, and the "
            f"baseline hazard is {hazard:.4f} a month. Find $dP_0/dt$ and $dP_1/dt$, and use "
            "them to estimate both shares half a month later.",
            f"$dP_0/dt = -P_0/{stay} - h_0 P_0$ = **{slopes[0]:#.3g}** and $dP_1/dt = "
            f"P_0/{stay} - {link}\\,h_0 P_1$ = **{slopes[1]:#.3g}**, since nothing moves "
            "on from the last state. Adding half of each slope gives $P_0$ = "
            f"**{later[0]:.4f}** and $P_1$ = **{later[1]:.4f}**. Accept these two only "
            "within 0.001, since 2% could pass the shares that were given.",
            {
                "$dP_0/dt$": 1,
                "$dP_1/dt$, with the inflow and the link": 2,
                "the step": 1,
            },
        ),
    ]
    return Problem(
        "Inside the solver",
        "The two parts of this problem are independent.",
        parts,
        machine | dict(age=age, lines=lines),
        dict(too_high={k: _FAULTS[k][1] for k in faulty}, later=later),
    )


def _draw_log(draw: Draw) -> list[tuple[int | None, int, bool]]:
    """Return each unit's age when it wore, its age at the end, and whether it failed."""
    endings = [(False, True)] * 2 + [(False, False)] * 2 + [(True, True)] * 3
    endings += [(True, False), (True, draw.random() < 0.5)]
    draw.shuffle(endings)
    log = []
    for wore, failed in endings:
        sound = draw.randint(8, 45)
        log.append(
            (sound, sound + draw.randint(2, 14), failed)
            if wore
            else (None, sound, failed)
        )
    return log


def from_a_log(draw: Draw) -> Problem:
    log = _draw_log(draw)
    X0 = sum(wore or end for wore, end, _ in log)
    X1 = sum(end - wore for wore, end, _ in log if wore)
    D0 = sum(failed for wore, _, failed in log if not wore)
    D1 = sum(failed for wore, _, failed in log if wore)
    link = D1 / X1 / (D0 / X0)
    factor = math.exp(1.96 * math.sqrt(1 / D0 + 1 / D1))
    low, high = link / factor, link * factor
    require(abs(math.log(low)) > 0.15)
    verdict = (
        "It lies above 1, so the log does show that wear raises the hazard, but not by "
        "how much."
        if low > 1
        else "It includes 1, so this log alone does not show that wear raises the hazard."
    )

    parts = [
        Part(
            "Estimate the hazard in each state, and the link.",
            f"The seals were sound for {X0} months in all, with {D0} failures, and worn "
            f"for {X1} months, with {D1}. The hazards are {D0}/{X0} = **{D0 / X0:#.3g}** "
            f"and {D1}/{X1} = **{D1 / X1:#.3g}** a month, so the link is **{three_digits(link)}**.",
            {
                "the sound exposure, with the early life of the seals that wore": 1,
                "the worn exposure": 1,
                "the two hazards": 2,
                "the link": 1,
            },
        ),
        Part(
            "A colleague leaves out the seals that are still running. What does that do "
            "to the estimated hazards, and why?",
            "It makes them **too high**, because it removes exposure but no failures.",
            {"saying too high": 1, "the reason": 1},
        ),
        Part(
            "With $D_0$ and $D_1$ failures in the two states, a rough 95% interval for "
            "the link is found by dividing and multiplying its estimate by "
            r"$\exp\bigl(1.96\sqrt{1/D_0 + 1/D_1}\bigr)$. Find it, and say what it shows. "
            "How would you find out what this uncertainty costs the owner?",
            f"The factor is {factor:.2f}, so the interval runs from **{low:#.3g}** to "
            f"**{three_digits(high)}**. {verdict} "
            "To price the uncertainty, use the bootstrap: draw "
            "seals from the log with repeats, fit and optimise again, and compare the cost "
            "of our policy with that of each resample's own optimum.",
            {
                "the interval": 1,
                "comparing it with 1": 1,
                "resampling, or trying plausible links": 1,
                "comparing costs, and not thresholds": 1,
            },
        ),
    ]
    return Problem(
        "From a log to a model",
        "Nine seals were watched from new, and each change from sound to worn was seen at "
        "once. Ages are in months. Assume that the hazard depends on the state, but not "
        "on the age.\n\n"
        + table(
            ["seal", *range(1, 10)],
            ["became worn at", *(wore or "–" for wore, *_ in log)],
            ["record ends at", *(end for _, end, _ in log)],
            ["failed then?", *("yes" if failed else "no" for *_, failed in log)],
        )
        + "\n\nA dash means that the seal was sound to the end of its record, and a seal "
        "that has not failed is still running.",
        parts,
        dict(log=log),
        dict(hazard=D0 / X0, link=link, interval=[low, high]),
    )
