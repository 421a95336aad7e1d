"""The problems on pricing a rule, and on equal hazards."""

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


def pricing_a_rule(draw: Draw) -> Problem:
    machine = draw_machine(draw)
    shape, scale, link, _ = machine.values()
    old, young = draw.randint(26, 36), draw.randint(10, 18)
    sound = baseline_hazard(old, shape, scale)
    worn = link * baseline_hazard(young, shape, scale)
    require(abs(math.log(sound / worn)) > 0.15)

    wears, later = draw.randint(10, 16), draw.randint(22, 30)
    early, late = (wears / scale) ** shape, (later / scale) ** shape
    used = early + link * (late - early)
    require(0.15 < used < 1.5)

    C1, K = draw.randint(3, 8), draw.randint(15, 40)
    rules = {"A": [draw.randint(14, 24)] * 2, "B": [draw.randint(26, 40), 0]}
    cycles = {}
    for name, ages in rules.items():
        cycle = as_product(**machine).cycle(ages)
        cycles[name] = round(cycle.length, 1), round(cycle.failure_probability, 3)
    costs = {name: (C1 + K * Q) / M for name, (M, Q) in cycles.items()}
    require(abs(math.log(costs["A"] / costs["B"])) > 0.04)
    cheaper = min(costs, key=costs.get)
    riskier = "sound" if sound > worn else "worn"

    parts = [
        Part(
            f"Find the hazard of a sound compressor aged {old} months, and of a worn one "
            f"aged {young} months. Which is more at risk?",
            f"The baseline hazard is $h_0(t) = ({shape:g}/{scale})(t/{scale})"
            f"^{{{shape - 1:g}}}$. So the sound one has $h_0({old}) = {sound:#.3g}$ a "
            f"month, and the worn one ${link}\\,h_0({young}) = {worn:#.3g}$. The "
            f"**{riskier}** one is more at risk.",
            {
                "differentiating $H_0$": 1,
                "the sound hazard": 1,
                "the worn hazard, with the link": 1,
                "the comparison": 1,
            },
        ),
        Part(
            f"A new compressor will be sound until the age of {wears} months, and worn from "
            f"then on, unless it fails first. If it is left in service, what is the "
            f"probability that it survives from new to the age of {later} months?",
            f"Its age does not restart, so its cumulative hazard is $H_0({wears}) + "
            f"{link}\\,[H_0({later}) - H_0({wears})]$. With $H_0({wears}) = {early:#.4g}$ "
            f"and $H_0({later}) = {late:#.4g}$, that is {used:#.4g}, and the probability "
            f"is $e^{{-{used:#.4g}}}$ = **{math.exp(-used):.3f}**.",
            {
                "splitting the life at the change": 1,
                "using the full age in the worn stretch": 1,
                "the cumulative hazard": 1,
                "$S = e^{-H}$": 1,
            },
        ),
        Part(
            f"Rule A replaces every compressor at {rules['A'][0]} months. Rule B replaces "
            f"it at {rules['B'][0]} months, or as soon as it is worn. Both also replace it "
            f"at a failure. A replacement costs {C1} k€, a failure adds {K} k€, and there "
            "is always a spare. Find each rule's long-run cost a month for one site, name "
            "the theorem that you use, and choose a rule.\n\n"
            + table(
                ["rule", "mean cycle, $M$ (months)", "failure probability, $Q$"],
                *(
                    [name, f"{M:.1f}", f"{Q:.3f}"]
                    for name, (M, Q) in cycles.items()
                ),
            ),
            "By the renewal reward theorem, the cost is $(C_1 + KQ)/M$. "
            + " ".join(
                f"Rule {name} costs ({C1} + {K} × {Q:.3f})/{M:.1f} = "
                f"**{costs[name]:.3f}** k€ a month."
                for name, (M, Q) in cycles.items()
            )
            + f" We choose **rule {cheaper}**.",
            {
                "naming renewal reward": 1,
                "charging $K$ on top of $C_1$": 1,
                "the two costs": 2,
                "the choice": 1,
            },
        ),
        Part(
            "A colleague simulates many cycles, divides each cycle's cost by its own "
            "length, and averages the results. Explain why this is not the long-run cost "
            "a month, and say whether you expect it to be too high or too low.",
            "It gives every cycle the same weight, but a short cycle fills less of the "
            "time than a long one. The short cycles have the highest cost rates, and are "
            "often the failures, so the average is **too high**. The right figure is the "
            "total cost over the total time.",
            {"the weights are wrong": 2, "too high, with a reason": 1},
        ),
    ]
    return Problem(
        "Pricing a replacement rule",
        "A compressor is *sound* (state 0) when new, and later becomes *worn* (state 1). "
        f"Its baseline is Weibull, with shape {shape:g} and scale {scale} months, and "
        f"its link when worn is {link}.",
        parts,
        machine
        | dict(
            old=old, young=young, wears=wears, later=later, C1=C1, K=K, rules=rules
        ),
        dict(sound=sound, worn=worn, survives=math.exp(-used), costs=costs),
    )


def equal_hazards(draw: Draw) -> Problem:
    machine = draw_machine(draw)
    shape, scale, link, _ = machine.values()
    first, second = draw.randint(26, 38), draw.randint(8, 22)
    prices = [
        baseline_hazard(first, shape, scale),
        link * baseline_hazard(second, shape, scale),
    ]
    require(abs(math.log(prices[0] / prices[1])) > 0.4)
    high = prices.index(max(prices))
    months = draw.step(200, 600, 100)
    saved = months * (max(prices) - min(prices))
    ratio = link ** (1 / (shape - 1))

    parts = [
        Part(
            "Write $M$ and $Q$ as sums of integrals of $P_i(t)$, the probability that a "
            "gearbox left in service is working and in state $i$ at age $t$. Hence show "
            r"that $\partial Q/\partial t_i = h_0(t_i)\,\Psi(i)\,\partial M/\partial t_i$.",
            r"$M = \sum_i \int_0^{t_i} P_i\,dt$ and $Q = \sum_i \int_0^{t_i} "
            r"h_0\,\Psi(i)\,P_i\,dt$. The threshold $t_i$ appears only as the upper limit "
            r"of one integral, so $\partial M/\partial t_i = P_i(t_i)$ and $\partial "
            r"Q/\partial t_i = h_0(t_i)\,\Psi(i)\,P_i(t_i)$, which gives the claim.",
            {"$M$": 1, "$Q$": 1, "differentiating at the upper limit": 2},
        ),
        Part(
            f"Today's thresholds are $t_0 = {first}$ and $t_1 = {second}$ months. A very "
            f"large fleet moves both slightly, so that it gives up {months:g} months of "
            "work in one state and gains as many in the other. Which threshold should it "
            "lower, and about how many failures does that avoid?",
            f"The hazard is {prices[0]:#.3g} a month at $t_0$, and {prices[1]:#.3g} at "
            f"$t_1$. We give up time where it is more expensive, so we **lower** "
            f"$t_{high}$ and raise $t_{1 - high}$. That avoids about {months:g} × "
            f"({max(prices):#.3g} − {min(prices):#.3g}), or **{three_digits(saved)}** failures.",
            {"the two hazards": 2, "the direction": 1, "the number": 1},
        ),
        Part(
            f"With $t_0$ kept at {first} months, at which $t_1$ would no such trade pay? "
            "Give your reason.",
            "A trade pays whenever the two hazards differ, so they must be equal. Then "
            f"${link}\\,t_1^{{{shape - 1:g}}} = {first}^{{{shape - 1:g}}}$, and $t_1 = "
            f"{first}/{ratio:.3f}$ = **{three_digits(first / ratio)}** months.",
            {
                "equal hazards": 1,
                "the power, which is the shape minus 1": 1,
                "$t_1$": 1,
            },
        ),
    ]
    return Problem(
        "Where to set the thresholds",
        "A gearbox starts in state 0, and may move to state 1, but never back. It is "
        "replaced when it fails, or when its age is at or past the threshold $t_i$ of its "
        f"state, where $t_0 \\ge t_1$. Its baseline is Weibull, with shape {shape:g} and "
        f"scale {scale} months, and $\\Psi(1) = {link}$.",
        parts,
        machine | dict(first=first, second=second, months=months),
        dict(
            saved=saved,
            high=high,
            matching=first / ratio,
        ),
    )
