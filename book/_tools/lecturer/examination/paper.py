"""Set the problems out as a paper, and as a key."""

from string import ascii_lowercase

from lecturer.course_settings import Course
from lecturer.markdown_html import render
from lecturer.printed_page import heading, part
from lecturer.seeds import first_suitable

from . import on_the_loop, on_the_product, on_the_tools
from .kinds import Part, Problem

# In the order of the guide's outcomes.
_MAKERS = (
    on_the_product.pricing_a_rule,
    on_the_loop.stock_of_spares,
    on_the_product.equal_hazards,
    on_the_loop.minimising_a_ratio,
    on_the_tools.inside_the_solver,
    on_the_tools.from_a_log,
)
_INSTRUCTIONS = r"""
You have **90 minutes**. Answer all six problems, which carry {marks} marks in all, so allow
about a minute for each mark. You may use a calculator, and nothing else. Show your working, keep
four significant digits on the way, and give your answers to three. A wrong number that you carry
into a later part is penalised only once.
"""
_FORMULAS = r"""
## Formulas

The hazard in state $i$ is $h_0(t)\,\Psi(i)$, where $\Psi$ is the link and $\Psi(0) = 1$. A
Weibull baseline has the cumulative hazard $H_0(t) = (t/\text{scale})^\text{shape}$. With $N$
sites, each with one product, and a base stock $c$, the cost a month is

$$\phi = h_S\,c + Nv, \qquad v = \frac{b_1 + KQ + b_2\,p_L}{M},$$

where $M$ is the mean cycle length, $Q$ the probability that a cycle ends in a failure, $K$ the
extra cost of a failure, and $p_L$ the probability of a stock-out. A rebuild costs $C_1$, starts
at once and ends at the rate $\mu$, and a new product costs $C_2$. Holding costs $h_S$ a month
on the shelf, and $h_W$ in the workshop. Then

$$b_1 = C_1 + \frac{h_W - h_S}{\mu}, \qquad b_2 = C_2 - b_1.$$

At a fee $\gamma$, a cycle's net cost is $u = b_1 + KQ + b_2\,p_L - \gamma M$. At the offered load
$a$, Erlang B satisfies

$$B(0, a) = 1, \qquad B(c, a) = \frac{a\,B(c-1, a)}{c + a\,B(c-1, a)}.$$
"""
_MARKING = """
Problem *n* tests outcome *n* of the teaching guide. Accept a number within 2% of the one in
bold, or one that follows correctly from the student's own earlier numbers, and accept any valid
method unless the question names one. A right number with no working earns half of its marks.
"""


def draw(seed: int) -> list[Problem]:
    return [first_suitable(make, seed, make.__name__) for make in _MAKERS]


def _worked(each: Part) -> str:
    scheme = "\n".join(
        f"- **{marks}** for {what}" for what, marks in each.scheme.items()
    )
    answer = render(f"{each.working}\n\n{scheme}")
    return f'{render(each.text)}<div class="working">{answer}</div>'


def _set_out(problems: list[Problem], with_working: bool) -> str:
    pieces = []
    for number, problem in enumerate(problems, 1):
        title = f"## {number}. {problem.title} ({problem.marks} marks)"
        pieces.append(f"<section>{render(title)}{render(problem.text)}")
        for letter, each in zip(ascii_lowercase, problem.parts, strict=False):
            content = _worked(each) if with_working else render(each.text)
            pieces.append(part(f"({letter})", content, f"[{each.marks}]"))
        pieces.append("</section>")
    return "\n".join(pieces)


def for_students(problems: list[Problem], version: str, course: Course) -> str:
    marks = sum(problem.marks for problem in problems)
    front = heading(course, "examination", "exam") + render(
        f"Version {version}. Write this at the top of your answers, with your name.\n"
        f"{_INSTRUCTIONS.format(marks=marks)}{_FORMULAS}"
    )
    whole = _set_out(problems, with_working=False)
    return f'{front}<div class="new-page whole">{whole}</div>'


def key(problems: list[Problem], version: str, course: Course) -> str:
    front = heading(course, "key to the examination", "exam")
    front += render(f"Version {version}.\n{_MARKING}")
    return front + _set_out(problems, with_working=True)
