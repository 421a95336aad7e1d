"""Ways to corrupt each chapter's SymPy checks. The tests try all, and the site offers some."""

from typing import NamedTuple


class Mistake(NamedTuple):
    right: str  # text that occurs once in the chapter's cells tagged `symbolic`
    wrong: str
    offer: str = ""  # the words on its button, if the site offers it


MISTAKES = {
    "02_when_to_replace": [
        Mistake(
            "claimed = C1 + (C2 - C1) * p_L + K * Q",
            "claimed = C1 + (C2 - C1) * p_L + K * Q * p_L",
            "Charge for a failure only at a stock-out",
        ),
        Mistake("(Q, K)", "(Q, K - price)"),
        Mistake(
            "(K * H(t0).diff(t0) - cost)",
            "(K * H(t0).diff(t0) + cost)",
            "Add the cost instead of subtracting it",
        ),
        Mistake(
            "M = sp.Integral(sp.exp(-H(t))", "M = sp.Integral(t * sp.exp(-H(t))"
        ),
    ],
    "03_cycle": [
        Mistake(
            "dQ - h0(limit) * Psi(i) * dM",
            "dQ - h0(limit) * Psi(i + 1) * dM",
            "Use the neighbouring state's Ψ",
        ),
        Mistake("dQ - h0(limit) * Psi(i) * dM", "dQ - h0(limit) * dM"),
        Mistake(
            "survives(s0, t1) * g1",
            "survives(t1) * g1",
            "Forget that the hazard rose on moving",
        ),
        Mistake("(s1, t2, t1)", "(s1, t2, t0)"),
        Mistake("early + start * sp.exp(-used)", "early"),
        Mistake(
            "hazard = 2 * limit *",
            "hazard = limit *",
            "Drop the 2 from the example's hazard",
        ),
        Mistake("nu**2 * sp.exp(-nu * second)", "nu * sp.exp(-nu * second)"),
    ],
    "04_loop": [
        Mistake("terms[c] / sum(terms)", "terms[c] / sum(terms[:c])"),
        Mistake(
            "- k * shares[k] for",
            "- shares[k] for",
            "Give the workshop a single bench",
        ),
        Mistake(
            "served = a * (1 - erlang_b(c))",
            "served = a * erlang_b(c)",
            "Serve only the lost demands",
        ),
        Mistake("shelf - (c - served)", "shelf - (c - a)"),
        Mistake("(h_W - h_S) * served", "h_W * served"),
        Mistake("before / (c + before)", "before / (1 + before)"),
        Mistake("(c / a - (1 - B))", "(c / a - 1)"),
        Mistake("top.diff() * bottom -", "top.diff() * bottom +"),
        Mistake(
            "B.subs(a, 1 / M)", "B.subs(a, M)", "Let a longer cycle raise the load"
        ),
        Mistake(
            "B.subs(a, 1 / M)",
            "B.subs(a, 1 / (M + 5 * M**2))",
            "Let the load fall faster than 1/M",
        ),
    ],
    "05_joint_cost": [
        Mistake("busy * h_W", "busy * h_W**2"),
        Mistake(
            "refund = (h_W - h_S) / mu",
            "refund = h_W / mu",
            "Forget the shelf in the refund",
        ),
        Mistake("b1 = C1 + (h_W - h_S) / mu", "b1 = C1 + (h_W - h_S) * mu"),
        Mistake("b2 = C2 - b1", "b2 = C2 - C1", "Leave the refund out of b₂"),
        Mistake("(spares + a * loss[-1])", "(spares**3 + a * loss[-1] / spares)"),
        Mistake(
            "savings[k] - savings[k + 1]",
            "savings[k + 1] - savings[k]",
            "Claim that each spare saves more",
        ),
    ],
    "06_lambda": [
        Mistake(
            "slope = -p_L * (c - a * (1 - p_L)) / m",
            "slope = -p_L * (c - a) / m",
            "Count the lost demands as work",
        ),
        Mistake(
            "K * h0(age) * Psi(i) - gamma",
            "K * h0(age) - gamma",
            "Leave the link out of the hazard",
        ),
        Mistake("+ K * Q - gamma * M", "+ K * Q - gamma * M**2"),
        Mistake(
            '"b_2", positive',
            '"b_2", negative',
            "Make a new pump cheaper than a rebuild",
        ),
        Mistake("= 0, sp.oo", "= 0, 1", "Put a ceiling on the hazard"),
        Mistake("= 0, sp.oo", "= 1, sp.oo"),
        Mistake('"M\'", nonnegative', '"M\'", negative'),
        Mistake("term.diff(Q) * hazard", "term.diff(Q) * hazard**2"),
    ],
    "07_stock": [
        Mistake(
            "bound = (phi_0 - N * v) / h_S", "bound = (phi_0 - N * v) / h_S + 1000"
        ),
        Mistake(
            "bound = (phi_0 - N * v) / h_S",
            "bound = (phi_0 - N * v) / h_S - 1",
            "Lower the bound by one spare",
        ),
        Mistake("phi = h_S * c +", "phi = h_S * c**2 +"),
        Mistake("+ b2 * p_L) / M", "- b2 * p_L) / M", "Make stock-outs save money"),
        Mistake("phi + above_optimum", "phi - above_optimum"),
        Mistake("/ M - above_v", "/ M + above_v"),
    ],
    "08_two_returns": [
        Mistake(
            "(i - 1, j): i * mu1",
            "(i - 1, j): mu1",
            "Rebuild type 1 on a single bench",
        ),
        Mistake(
            "b=lambda2 / mu2",
            "b=lambda2 / mu1",
            "Put type 1's rate in type 2's load",
        ),
        Mistake(
            "full - empty * terms[c],",
            "full - empty * terms[c - 1],",
            "Take one spare too few in (21)",
        ),
        Mistake("sum(terms[:c])", "sum(terms)"),
        Mistake(
            "(K + C12 - C11) * Q",
            "(K + C12) * Q",
            "Charge a failed return for both rebuilds",
        ),
        Mistake(
            "(h_W - h_S) * load * (1 - p)",
            "(h_W - h_S) * load",
            "Count the lost demands as work",
        ),
        Mistake(
            "slope = equation_23.subs(p, B(load))", "slope = (sp.sin(M * Q) - Q**3)"
        ),
        Mistake("(C2 - mean_b) * p)", "C2 * p)"),
        Mistake(
            "(1 - B(load)) * (b12 - b11)",
            "(1 - B(load)) * (C12 - C11)",
            "Use the plain costs for the net ones",
        ),
    ],
    "10_many_states": [
        Mistake(
            "P.append(integrate(arrived * R[i].subs(t, t - s), (s, 0, t)))",
            "P.append(sp.cos(t + i))",
        ),
        Mistake(
            "sp.exp(-link[i] * (t - s))",
            "sp.exp(-link[i] * t)",
            "Apply a state's hazard from birth",
        ),
        Mistake("arrived * R[i]", "arrived * (f[i] if i == 1 else R[i])"),
        Mistake("arrived * f[i]", "arrived * R[i]"),
        Mistake(
            "sum(link[i] * areas[i]",
            "sum(link[0] * areas[i]",
            "Give every state the first link",
        ),
        Mistake("(s1, t2, t1)", "(s1, t2, t0)"),
    ],
    "11_poisson": [
        Mistake(
            "z = 1 / (1 - outlasts_both) - 1 / (mu * M)",
            "z = 1 / (1 - outlasts_both) - 1 / M",
            "Leave μ out of the formula",
        ),
        Mistake("beta / (beta + mu)  #", "beta / (beta + 2 * mu)  #"),
    ],
    "12_worth": [
        Mistake(
            "share = K * Q / (price + K * Q)",
            "share = K * Q / price",
            "Leave the failures out of the bill",
        ),
        Mistake("cost = (price + K * Q) / M", "cost = (price + K**2 * Q) / M"),
    ],
    "13_records": [
        Mistake(
            "theta * (t**k - s**k)",
            "theta * (t - s) ** k",
            "Restart the age at each stretch",
        ),
        Mistake("hazard = theta * k * age", "hazard = theta * age"),
        Mistake(
            "estimate - D / X", "estimate - X / D", "Turn the estimate upside down"
        ),
    ],
    "14_inspected": [
        Mistake(
            "sp.exp(-nu * (t - s) - (H(t) - H(s)))",
            "sp.exp(-nu * (t - s) - H(t))",
            "Count the hazard from birth",
        ),
        Mistake("stays.subs(t, u) * nu *", "stays * nu *"),
        Mistake("(u, s, t))", "(u, t, s))"),
        Mistake("sp.exp(-Psi * theta * (t - s))", "sp.exp(-Psi * theta * t)"),
        Mistake(
            "nu / (Psi * theta - theta - nu)",
            "nu / (Psi * theta - nu)",
            "Drop a term from the closed form",
        ),
    ],
    "15_real_fleets": [
        Mistake(
            "sp.exp(-(th0 + nu) * t)", "sp.exp(-nu * t)", "Let no clean drive fail"
        ),
        Mistake("marked = nu * clean *", "marked = clean *"),
        Mistake("pull = (b + K * th0 * clean)", "pull = (b + K * th0)"),
        Mistake(
            "claimed = b * (th0 + nu) / (th1 - th0)",
            "claimed = b * (th0 + nu) / th1",
            "Leave θ₀ out of the denominator",
        ),
    ],
    "16_shelf": [
        Mistake(
            "overcharges(h_S / 3)",
            "overcharges(h_S / 2)",
            "Charge each pump for half a spare",
        ),
        Mistake("sp.Min(share, p * h)", "sp.Max(share, p * h)"),
        Mistake("(0, b + p)", "(0, b)", "Forget the premium at an empty shelf"),
        Mistake("real = h_S * shelf", "real = h_S * (shelf - 1)"),
        Mistake("(charge(t) - gamma) * alive", "(charge(t) - gamma)"),
        Mistake("+ charge(T) - gamma", "- gamma"),
    ],
    "17_outside_returns": [
        Mistake(
            "(lam * (1 - y) / rho) ** V",
            "(lam / rho) ** V",
            "Let every return leave a vacant place",
        ),
        Mistake("** W / sp.factorial(W)", "** W", "Drop the factorial"),
        Mistake("(W + 1, V - 1), rho", "(W, V - 1), rho"),
        Mistake("weight(W, c - W)", "weight(W, 0)"),
    ],
    "18_growth": [
        Mistake("R * (beta + R))", "R * beta)", "Drop a term from the slope"),
        Mistake("R / sp.sqrt(a)", "R / a", "Divide R by a instead of √a"),
        Mistake("A = (h_S / mu + b1", "A = (b1"),
        Mistake(
            "sp.exp(-alpha * tau) * PV",
            "PV / (1 + alpha * tau)",
            "Discount by simple interest",
        ),
        Mistake("sp.sqrt(2 * setup", "sp.sqrt(setup", "Drop the 2 under the root"),
    ],
    "19_accelerated": [
        Mistake(
            "matching_link = r**k",
            "matching_link = r ** (k - 1)",
            "Take one power too few for the link",
        ),
        Mistake("wear = s + r * (t - s)", "wear = s + r**k * (t - s)"),
        Mistake("** (k - 1)", "** k", "Take one power too many after a move"),
        Mistake(
            "price = Psi * r *", "price = Psi * r**2 *", "Count the pace twice"
        ),
        Mistake("sp.exp(-Psi * (H(wear)", "sp.exp(-Psi * r * (H(wear)"),
    ],
}
