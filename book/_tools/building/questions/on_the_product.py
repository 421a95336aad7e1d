"""Quick questions for chapters 1 to 3."""

import math

import pss_core as pss

from .kinds import PUMPS, Question, ask, right, wrong

Ages = tuple[float, float, float]


def bill_for_a_failure(fleet: pss.System = PUMPS) -> Question:
    rebuild, new, penalty = (
        fleet.remanufacture_cost,
        fleet.new_cost,
        fleet.failure_penalty,
    )
    return ask(
        "A pump breaks down at a customer's site, and there is a spare on the "
        "shelf. What does the whole event cost us?",
        wrong(
            f"{penalty:g} k€",
            "That is only the extra cost of the emergency. The broken pump must "
            "still be rebuilt, as it would be after a planned swap.",
        ),
        right(
            f"{rebuild + penalty:g} k€",
            f"We pay {rebuild:g} k€ for the rebuild, and {penalty:g} k€ on top "
            "because the pump failed in service.",
        ),
        wrong(
            f"{new + penalty:g} k€",
            "That would be the cost if the shelf were empty. We buy a new pump "
            "only when there is no spare, whether or not the old one failed.",
        ),
    )


def threshold_is_an_age(ages: Ages = (36, 18, 9), starts: float = 12) -> Question:
    return ask(
        f"The thresholds are {ages[0]:g}, {ages[1]:g} and {ages[2]:g} months. A pump "
        f"starts to vibrate at the age of {starts:g} months, and then neither "
        "worsens nor fails. How old is it when we replace it?",
        wrong(
            f"{starts:g} months",
            "Vibration alone is no reason to replace it. It is still younger than "
            "the threshold of its new state, so it stays.",
        ),
        right(
            f"{ages[1]:g} months",
            "A threshold is an age, counted from installation, and the one that "
            "applies is that of the pump's present state.",
        ),
        wrong(
            f"{starts + ages[1]:g} months",
            "That treats the threshold as the time allowed in the state. It is "
            "an age, so the months of smooth running count too.",
        ),
        wrong(
            f"{ages[0]:g} months",
            "That is the threshold for a smooth pump, which stopped applying when "
            "this one began to vibrate.",
        ),
    )


def stock_includes_the_workshop(stock: int = 10, busy: int = 4) -> Question:
    return ask(
        f"The base stock is {stock}, and {busy} pumps are in the workshop today. "
        "How many are on the shelf?",
        right(
            f"{stock - busy}",
            "The base stock counts every pump that is not in service, so those "
            "that are not in the workshop are on the shelf.",
        ),
        wrong(
            f"{stock}",
            "The base stock is not the number on the shelf. It includes the pumps "
            "that are being rebuilt.",
        ),
        wrong(
            f"{stock + busy}",
            "The pumps in the workshop are a part of the base stock, so we "
            "subtract them instead of adding them.",
        ),
    )


def littles_law(busy: float = 8, months: float = 2) -> Question:
    return ask(
        f"On an average day the workshop holds {busy:g} pumps, and a rebuild takes "
        f"{months:g} months. How many pumps a month are we sending there?",
        right(
            f"{busy / months:.3g}",
            "By Little's law, the number present is the arrival rate times the mean "
            f"time, so the rate is {busy:g}/{months:g}.",
        ),
        wrong(
            f"{busy:g}",
            "That would be so if each pump stayed for exactly one month. The number "
            "present also depends on how long they stay.",
        ),
        wrong(
            f"{busy * months:.3g}",
            "That multiplies the number present by the time. It is the arrival rate "
            "that we multiply by the time, so here we must divide.",
        ),
    )


def hazard_is_a_rate(monthly: float = 0.25) -> Question:
    yearly = 12 * monthly
    return ask(
        f"A very old pump has a hazard of {monthly:g} a month. What is the same "
        "hazard if we measure time in years?",
        wrong(
            f"{1 - math.exp(-yearly):.2f} a year",
            "That is the probability of failing within a year at this hazard. The "
            "hazard itself is a rate, which simply scales with the unit of time.",
        ),
        wrong(
            "1 a year, since it cannot exceed 1",
            "A probability cannot exceed 1, but a rate can, just as a speed can "
            "exceed one kilometre an hour.",
        ),
        right(
            f"{yearly:.3g} a year",
            f"If pumps like this one were always in service at a site, {yearly:.3g} "
            "of them would fail there each year on average.",
        ),
    )


def age_does_not_restart(
    fleet: pss.System = PUMPS, starts: float = 20, age: float = 24
) -> Question:
    pump, link = fleet.product, fleet.product.link[1]
    return ask(
        f"A pump is {age:g} months old, and has been vibrating for the last "
        f"{age - starts:g} of them. What is its hazard now?",
        wrong(
            f"${link:g}\\,h_0({age - starts:g})$, or "
            f"{pump.hazard(age - starts, 1):.4f} a month",
            "That restarts the clock when the vibration begins, and would make the "
            "pump safer than it was before. The baseline always uses the full age.",
        ),
        wrong(
            f"$h_0({age:g})$, or {pump.hazard(age):.4f} a month",
            "That is the hazard of a smooth pump of this age. Vibration multiplies "
            f"it by the link, {link:g}.",
        ),
        right(
            f"${link:g}\\,h_0({age:g})$, or {pump.hazard(age, 1):.4f} a month",
            "Only the present age and the present state matter. How long the pump "
            "has been vibrating does not.",
        ),
    )


def already_past_the_threshold(
    ages: Ages = (36, 18, 9), shakes: float = 15
) -> Question:
    return ask(
        f"The thresholds are {ages[0]:g}, {ages[1]:g} and {ages[2]:g} months. A "
        f"vibrating pump starts to shake at the age of {shakes:g} months. How old "
        "is it when we replace it?",
        wrong(
            f"{ages[2]:g} months",
            "At that age it was not shaking yet, and we cannot act on a change "
            "before it happens.",
        ),
        right(
            f"{shakes:g} months",
            "It enters a state whose threshold it has already passed, so it lands "
            "outside the staircase and is replaced at once.",
        ),
        wrong(
            f"{shakes + ages[2]:g} months",
            f"That allows it {ages[2]:g} months of shaking, but every threshold is "
            "measured from installation.",
        ),
    )


def ratio_of_means(
    fleet: pss.System = PUMPS, long: float = 30, short: float = 10
) -> Question:
    rebuild, penalty = fleet.remanufacture_cost, fleet.failure_penalty
    failure, months = rebuild + penalty, long + short
    return ask(
        f"At one site, half of the cycles last {long:g} months and end in a planned "
        f"swap, and the other half end in a failure after {short:g} months. A "
        f"rebuild costs {rebuild:g} k€, a failure adds {penalty:g} k€, and there is "
        "always a spare. What is the long-run cost a month?",
        wrong(
            f"{failure / months:.3f} k€",
            "That charges the penalty instead of the rebuild when a pump fails. A "
            "failure pays for both.",
        ),
        right(
            f"{(rebuild + failure) / months:.3f} k€",
            f"A pair of cycles costs {rebuild:g} + {failure:g} k€ and lasts "
            f"{months:g} months, and we divide the one total by the other.",
        ),
        wrong(
            f"{(rebuild / long + failure / short) / 2:.3f} k€",
            "That averages the two cycles' own cost rates, which gives the short "
            "cycle half of the weight although it fills less than half of the time.",
        ),
    )


def missing_share(fleet: pss.System = PUMPS, age: float = 30) -> Question:
    total = fleet.product.state_probabilities(age).sum()
    return ask(
        f"At the age of {age:g} months, the shares $P_i$ add up to only "
        f"{total:.2f}. What has become of the other pumps?",
        right(
            "They have all failed.",
            "Each $P_i$ counts only the pumps that are still working, so the sum "
            "is the probability of surviving to that age.",
        ),
        wrong(
            "They were replaced at their thresholds.",
            "No policy is at work yet. These curves follow pumps that are all left "
            "to run until they fail.",
        ),
        wrong(
            "Some have failed, and some were replaced when they began to shake.",
            "A shaking pump is left to run like any other, and it is counted in "
            "$P_2$ for as long as it works.",
        ),
    )


def area_is_a_mean_time(
    fleet: pss.System = PUMPS, ages: Ages = (36, 18, 9)
) -> Question:
    pump = fleet.product
    area = pump.cycle([*ages[:2], 0]).length - pump.cycle([ages[0], 0, 0]).length
    return ask(
        f"With a threshold of {ages[1]:g} months, the shaded area under $P_1$ is "
        f"{area:.1f} months. What does that number mean?",
        wrong(
            f"We allow a pump to vibrate for {area:.1f} months.",
            "The policy sets no limit on the time in a state. It limits the age, "
            f"here to {ages[1]:g} months.",
        ),
        wrong(
            f"A pump that starts to vibrate does so for {area:.1f} months on average.",
            "The area is an average over all pumps, including the many that never "
            "vibrate in service. Those that do vibrate do so for longer.",
        ),
        right(
            f"An average cycle contains {area:.1f} months of vibrating.",
            "It is this state's part of $M$, averaged over every pump that we "
            "install, whether or not it ever vibrates.",
        ),
    )


def price_of_working_time(
    fleet: pss.System = PUMPS, age: float = 12, months: float = 100
) -> Question:
    pump = fleet.product
    hazard = pump.hazard(age, 1)
    return ask(
        f"The threshold for vibrating pumps is {age:g} months, where their hazard "
        f"is {hazard:.3f} a month. We raise it slightly, and 1,000 pumps gain "
        f"{months:g} months of work between them. About how many more of them fail?",
        wrong(
            f"{months * hazard / pump.link[1]:.1f}",
            "That uses the baseline hazard alone. The extra months are all worked "
            "by vibrating pumps, so the link applies.",
        ),
        right(
            f"{months * hazard:.1f}",
            f"Each extra month of work costs {hazard:.3f} failures, and we have "
            f"bought {months:g} of them.",
        ),
        wrong(
            f"{1000 * hazard:.0f}",
            "That exposes all 1,000 pumps to the hazard for a whole month. Only "
            f"{months:g} extra months are worked, so only those carry a risk.",
        ),
    )


def trade_between_states(
    fleet: pss.System = PUMPS, ages: Ages = (36, 18, 9), months: float = 50
) -> Question:
    low, high = fleet.product.hazard(ages[0], 0), fleet.product.hazard(ages[1], 1)
    saved = months * (high - low)
    return ask(
        f"The hazard is {low:.3f} a month at $t_0$, and {high:.3f} at $t_1$. We "
        f"lower $t_1$ slightly, so that a large fleet loses {months:g} months of "
        "work, and we raise $t_0$ until it has them back. What happens to the "
        "number of failures?",
        right(
            f"It falls by about {saved:.1f}.",
            f"We avoid {months:g} × {high:.3f} failures and add only "
            f"{months:g} × {low:.3f}, for the same total work.",
        ),
        wrong(
            "It stays the same, since $M$ is unchanged.",
            "The same total of work can carry different risks. We have moved some "
            "of it to pumps with a lower hazard.",
        ),
        wrong(
            f"It rises by about {saved:.1f}, since older pumps now stay in service.",
            "Age is only one factor in the hazard. These old, smooth pumps are "
            "safer than the younger, vibrating ones that they stand in for.",
        ),
    )
