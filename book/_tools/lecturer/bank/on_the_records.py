"""Questions for the bank alone, on chapters 11 and 13."""

from building.questions.kinds import Question, ask, right, wrong

from lecturer.seeds import Draw, require


def _listed(values: list[int]) -> str:
    return f"{', '.join(map(str, values[:-1]))} and {values[-1]}"


def peakedness_of_a_larger_fleet(draw: Draw) -> Question:
    z, size = draw.step(0.62, 0.88, 0.02), draw.randint(8, 30)
    return ask(
        f"A fleet of {size} independent sites has a peakedness of {z:.2f}. What is the "
        f"peakedness of {10 * size} such sites?",
        right(
            f"{z:.2f}",
            "The mean and the variance of the work in process both grow tenfold.",
        ),
        wrong(
            f"{1 - (1 - z) / 10:.2f}",
            "Many merged streams look Poisson only over very short times, and the "
            "workshop remembers for the length of a rebuild.",
        ),
        wrong(
            f"{z / 10:.2f}",
            "Peakedness divides the variance by the mean, and not by its square.",
        ),
    )


def when_to_simulate(draw: Draw) -> Question:
    low, high = draw.randint(2, 5), draw.randint(30, 48)
    large, small = draw.step(60, 200, 10), draw.randint(2, 4)
    return ask(
        f"Two fleets have the same yearly bill, and both chose their stocks by Erlang B. "
        f"Fleet A has {large:g} products and a stake of {low}%, and fleet B has {small} "
        f"products and a stake of {high}%. Which should you simulate first?",
        right(
            "Fleet B",
            "The stake limits what a better stock can save, and in a small fleet Erlang "
            "B's error tends to be large.",
        ),
        wrong(
            "Fleet A",
            f"A better stock could save at most about {low}% of its bill, however wrong "
            "Erlang B is.",
        ),
        wrong(
            "Neither, since Erlang B holds for any distribution of rebuild times.",
            "That is true only if the demand is Poisson, which is the very thing in doubt.",
        ),
    )


def fair_comparison(draw: Draw) -> Question:
    stock, cost = draw.randint(6, 14), draw.step(10, 20, 0.1)
    gap, margin = draw.step(0.02, 0.04, 0.01), draw.step(0.08, 0.15, 0.01)
    return ask(
        f"Two simulations, with different seeds, price {stock} spares at {cost:.2f} ± "
        f"{margin:g} and {stock + 1} spares at {cost + gap:.2f} ± {margin:g} k€ a month. "
        "You need to know which is cheaper. What is the best next step?",
        right(
            "Run both on the same random products, and look at the difference.",
            "With common random numbers, most of the luck cancels from the difference.",
        ),
        wrong(
            f"Choose {stock} spares, since their estimate is lower.",
            "The gap is much smaller than the margins, so it may well be luck.",
        ),
        wrong(
            "Conclude that the two costs are equal, since the intervals overlap.",
            "Overlapping intervals show only that these runs cannot tell them apart.",
        ),
    )


def mean_life(draw: Draw) -> Question:
    failed = sorted(draw.sample(range(4, 30), 4))
    running = sorted(draw.sample(range(20, 45), 2))
    total = sum(failed + running)
    return ask(
        f"Four pumps failed at the ages {_listed(failed)} months, and two are still "
        f"running at {_listed(running)}. If the hazard is constant, what is the estimate "
        "of the mean life?",
        right(
            f"{total / 4:.1f} months",
            f"The exposure is {total} months, and we divide it by the 4 failures.",
        ),
        wrong(
            f"{sum(failed) / 4:.1f} months",
            "That drops the pumps that are still running, whose time counts too.",
        ),
        wrong(
            f"{total / 6:.1f} months",
            "That treats the running pumps as if they had just failed.",
        ),
    )


def link_from_a_log(draw: Draw) -> Question:
    few, many = draw.randint(8, 15), draw.randint(17, 30)
    long, short = draw.step(2000, 4000, 100), draw.step(500, 1000, 50)
    return ask(
        f"Smooth pumps had {few} failures in {long:g} months at risk, and vibrating pumps "
        f"had {many} in {short:g} months. If age does not matter, what is the estimate of "
        "the link for vibrating?",
        right(
            f"{many / short / (few / long):.2f}",
            f"It is the ratio of the two hazards, {many}/{short:g} and {few}/{long:g}.",
        ),
        wrong(
            f"{many / few:.2f}",
            "That compares the failures, but the two states had different exposures.",
        ),
        wrong(
            f"{few / long / (many / short):.2f}",
            "That is upside down. The link compares the worse state with state 0.",
        ),
    )


def sojourn_from_a_log(draw: Draw) -> Question:
    moves, failures = draw.randint(40, 80), draw.randint(12, 25)
    running, months = draw.randint(20, 40), draw.step(1500, 3000, 50)
    return ask(
        f"The pumps in a log ran smoothly for {months:g} months in all. Then {moves} "
        f"pumps began to vibrate, {failures} failed while smooth, and {running} are still "
        "smooth. What is the estimate of the mean of an exponential sojourn in that state?",
        right(
            f"{months / moves:.1f} months",
            "We divide all the time at risk by the number of moves.",
        ),
        wrong(
            f"{months / (moves + failures):.1f} months",
            "A failure cuts a sojourn short, so it counts as censored and not as a move.",
        ),
        wrong(
            f"{months / (moves + failures + running):.1f} months",
            "That is the mean time that was seen, but many sojourns were cut short.",
        ),
    )


def exposure_of_a_late_record(draw: Draw) -> Question:
    start = draw.randint(5, 15)
    end = start + draw.randint(6, 15)
    return ask(
        f"A pump is first seen at the age of {start} months, and is watched in one state "
        f"until it is {end}. With a Weibull shape of 2, how much does this stretch add to "
        "the exposure $X(k)$?",
        right(
            f"{end**2 - start**2}",
            f"A stretch from $s$ to $t$ adds $t^k - s^k$, here ${end}^2 - {start}^2$.",
        ),
        wrong(
            f"{end**2}",
            "That counts its early life too, when we could not have seen it fail.",
        ),
        wrong(
            f"{(end - start) ** 2}",
            "That treats the pump as new when it was first seen.",
        ),
    )


def nelson_aalen(draw: Draw) -> Question:
    count = draw.randint(5, 9)
    first, sold, second = sorted(draw.sample(range(5, 30), 3))
    return ask(
        f"We watch {count} smooth pumps from new. One fails at {first} months, one is "
        f"sold in working order at {sold}, and one fails at {second}. The others stay "
        "smooth and keep running. What is the Nelson–Aalen estimate of the cumulative "
        "hazard just after the second failure?",
        right(
            f"{1 / count + 1 / (count - 2):.3f}",
            f"Each failure adds one over the number then at risk: 1/{count} + "
            f"1/{count - 2}.",
        ),
        wrong(
            f"{1 / count + 1 / (count - 1):.3f}",
            "That keeps the sold pump at risk, although we could not see it fail.",
        ),
        wrong(f"{2 / count:.3f}", "That never lowers the number at risk."),
    )


def regret_of_a_fit(draw: Draw) -> Question:
    least = draw.step(9, 14, 0.1)
    true = round(least + draw.step(0.3, 0.9, 0.1), 1)
    believed = round(least - draw.step(0.4, 1.2, 0.1), 1)
    require(abs(true + believed - 2 * least) > 0.15)
    return ask(
        f"A fitted model promises that its policy costs {believed:.1f} k€ a month. On the "
        f"true pumps that policy costs {true:.1f}, and the true optimum costs "
        f"{least:.1f}. What is the regret?",
        right(
            f"{100 * (true / least - 1):.1f} per cent",
            "Regret compares our policy with the best one, both on the true pumps.",
        ),
        wrong(
            f"{100 * (true / believed - 1):.1f} per cent",
            "That is how far the forecast was out. No policy could have cost so little.",
        ),
        wrong(
            f"{100 * (1 - believed / least):.1f} per cent",
            "That is the error in the estimate of the least cost, and ignores our policy.",
        ),
    )


def reading_a_bootstrap(draw: Draw) -> Question:
    low, high = draw.randint(19, 24), draw.randint(29, 35)
    cost = draw.step(0.4, 0.9, 0.1)
    return ask(
        f"The bootstrap's 95% interval for $t_0$ runs from {low} to {high} months. Over "
        f"the resamples, our policy costs {cost:g}% more than each one's own optimum. The "
        "fit follows the records well. What should we tell the owner?",
        right(
            "Adopt the policy. The best age is uncertain, but that costs little.",
            "The cost is flat near its minimum, so wide intervals and a small regret go "
            "together.",
        ),
        wrong(
            "Keep running to failure until the interval is narrow.",
            "Waiting gives up the whole saving of a good policy, to avoid a small regret.",
        ),
        wrong(
            f"Replace at {low} months, because that is the safe end.",
            "Replacing too early costs money too, so the lower end is no safer a choice.",
        ),
    )
