import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import pss_core as pss
from pss_core._support import laws


@pytest.mark.parametrize(
    "law", [stats.weibull_min(c=1, scale=3), stats.expon(0, 2), stats.gompertz(0.3), stats.expon(1)]
)
@pytest.mark.parametrize("method", ["cdf", "logsf", "logpdf", "ppf", "isf"])
def test_a_checked_law_matches_scipys_public_methods(law, method):
    values = np.array([[1e-30, 0.2], [0.7, 1 - 1e-12]])
    assert getattr(laws.CheckedLaw("law", law), method)(values) == approx(
        getattr(law, method)(values), rel=1e-14
    )


CLOSED_FORMS = [
    stats.weibull_min(0.5, scale=0.1),
    stats.weibull_min(1),
    stats.weibull_min(2.5, 0, 60),
    stats.expon(scale=3),
    stats.gompertz(0.3),
    stats.gompertz(scale=0.2, c=4),
]


@pytest.mark.parametrize("law", CLOSED_FORMS, ids=laws.describe)
@pytest.mark.parametrize("method", ["cdf", "logsf", "logpdf"])
def test_closed_forms_match_scipy_from_age_0_to_the_far_tail(law, method):
    ages = np.array([0, 1e-100, *law.isf([1 - 1e-6, 0.9, 0.5, 0.1, 1e-12, 1e-300])])
    ours = getattr(laws.CheckedLaw("law", law), method)(ages)
    # SciPy's older log survival is the log of a chance that has been rounded to 1.
    rounding = 1e-15 if method == "logsf" else 0
    assert ours == approx(getattr(law, method)(ages), rel=1e-14, abs=rounding)


@pytest.mark.parametrize("law", CLOSED_FORMS, ids=laws.describe)
def test_closed_forms_leave_nobody_alive_at_an_infinite_age(law):
    checked = laws.CheckedLaw("law", law)
    assert checked.cdf(np.array([np.inf])) == law.cdf(np.inf) == 1
    assert checked.logsf(np.array([np.inf])) == law.logsf(np.inf) == -np.inf


@pytest.mark.parametrize("law", CLOSED_FORMS, ids=laws.describe)
@pytest.mark.parametrize("method", ["ppf", "isf"])
def test_closed_forms_match_scipys_quantiles_in_both_tails(law, method):
    ours = getattr(laws.CheckedLaw("law", law), method)
    theirs = getattr(law, method)
    chances = np.array([1e-100, 1e-12, 0.5, 1 - 1e-12])
    assert ours(chances) == approx(theirs(chances), rel=1e-14, abs=0)

    ends = np.array([0.0, 1.0])
    with np.errstate(divide="ignore"):  # `isf` takes the log of 0
        assert ours(ends).tolist() == theirs(ends).tolist()


def test_a_law_is_the_same_however_its_parameters_are_passed():
    spellings = [
        stats.beta(2, 3, 0, 5),
        stats.beta(2, 3, scale=5),
        stats.beta(2, b=3, loc=0, scale=5),
        stats.beta(scale=5, b=3, a=2),
    ]
    identities = {laws.CheckedLaw("law", law).identity() for law in spellings}
    assert len(identities) == 1
    assert laws.CheckedLaw("law", stats.beta(3, 2, scale=5)).identity() not in identities


def own_law(**methods):
    def as_method(formula):
        return lambda self, x: formula(x)

    hooks = {name: as_method(formula) for name, formula in methods.items()}
    return type("Own", (stats.rv_continuous,), hooks)(a=0, name="own")()


def own_weibull(hook, shape, scale=1):
    formulas = {
        "_pdf": lambda x: shape / x * (x / scale) ** shape * np.exp(-((x / scale) ** shape)),
        "_cdf": lambda x: 1 - np.exp(-((x / scale) ** shape)),
    }
    return own_law(**{hook: formulas[hook]})


def with_laws(system, **laws):
    return replace(system, product=replace(system.product, **laws))


def assert_same_optimum(system, reference):
    best = pss.optimize(system)
    expected = pss.optimize(reference)
    assert best.policy.base_stock == expected.policy.base_stock
    assert best.policy.thresholds == approx(expected.policy.thresholds, rel=1e-5)
    assert best.cost_rate == approx(expected.cost_rate, rel=1e-8)


@pytest.mark.parametrize("hook", ["_pdf", "_cdf"])
@pytest.mark.parametrize(("shape", "scale"), [(1, 10), (2, 1), (3.5, 1), (2.5, 5e4)])
def test_a_baseline_with_one_method_solves_as_the_built_in_law_does(example, hook, shape, scale):
    own = own_weibull(hook, shape, scale)
    built_in = stats.weibull_min(shape, scale=scale)
    example = with_laws(example, sojourns=[stats.expon(scale=scale if shape > 1 else 1)] * 2)
    assert_same_optimum(with_laws(example, baseline=own), with_laws(example, baseline=built_in))


@pytest.mark.parametrize("hook", ["_pdf", "_cdf"])
def test_a_hazard_that_does_fall_is_still_refused(hook):
    with pytest.raises(ValueError, match="hazard that falls.*assumption 7"):
        pss.Product(own_weibull(hook, 0.7), [1])


def test_a_density_that_quad_would_miss_names_the_method_to_add():
    narrow = own_weibull("_pdf", 2, scale=1e-3)
    with pytest.raises(ValueError, match="baseline defines no _cdf.*Add _cdf"):
        pss.Product(narrow, [1])
    with pytest.raises(ValueError, match=r"sojourns\[0\] defines no _cdf"):
        pss.Product(stats.weibull_min(2), [1, 5], [narrow]).cycle([1, 0.5])


@pytest.mark.parametrize(("given", "missing"), [("_pdf", "_cdf"), ("_cdf", "_pdf")])
def test_a_hazard_that_jumps_up_names_the_method_that_solves_it(given, missing):
    def survival(age):
        return np.exp(-age - 3 * np.maximum(age - 1, 0))

    formulas = {
        "_cdf": lambda x: 1 - survival(x),
        "_pdf": lambda x: np.where(x > 1, 4, 1) * survival(x),
    }
    with pytest.raises(ValueError, match=f"Add {missing} to its class"):
        pss.Product(own_law(**{given: formulas[given]}), [1])
    mean_life = 1 - np.exp(-1) + np.exp(-1) / 4
    assert pss.Product(own_law(**formulas), [1]).cycle([np.inf]).length == approx(mean_life)


def test_a_law_with_neither_method_is_refused():
    with pytest.raises(TypeError, match="neither _pdf nor _cdf"):
        pss.Product(own_law(), [1])


def weibull(shape):
    return stats.make_distribution(stats.weibull_min)(c=shape)


has_newer_laws = pytest.mark.skipif(not hasattr(stats, "Mixture"), reason="needs SciPy 1.15")
NEWER = {
    "made and scaled": (lambda: 0.8 * weibull(2.5), stats.weibull_min(2.5, scale=0.8)),
    "truncated": (
        lambda: stats.truncate(stats.Normal(mu=1, sigma=0.5), lb=0),
        stats.truncnorm(-2, np.inf, 1, 0.5),
    ),
    "mixed": (
        lambda: stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=1, b=2)]),
        stats.uniform(0, 2),
    ),
}


@has_newer_laws
@pytest.mark.parametrize("name", NEWER)
def test_a_newer_law_works_wherever_a_frozen_one_does(example, name):
    make, frozen = NEWER[name]
    newer = make()
    system = with_laws(example, baseline=newer, sojourns=[newer, newer])
    reference = with_laws(example, baseline=frozen, sojourns=[frozen, frozen])
    assert_same_optimum(system, reference)
    policy = pss.Policy(10**4, [0.9, 0.5, 0.2])
    exact = pss.evaluate(reference, policy)
    run = pss.simulate(system, policy, 20_000)
    assert run.cost_rate.mean == approx(exact.cost_rate, abs=2 * run.cost_rate.half_width)
    assert run == pss.simulate(system, policy, 20_000)
    assert system == with_laws(example, baseline=make(), sojourns=[make(), make()])
    assert "\n" not in repr(system) and "np.float" not in repr(system)


@has_newer_laws
def test_appendix_a_takes_newer_laws():
    product = pss.Product(weibull(2), [1, 4, 9], [weibull(1.5)] * 2)
    terms = pss.paper.appendix_a(product, [0.9, 0.5, 0.2])
    assert sum(term.length for term in terms) == approx(product.cycle([0.9, 0.5, 0.2]).length)


@has_newer_laws
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: stats.make_distribution(stats.gamma), "not frozen"),
        (lambda: stats.Normal(mu=5), "mass below 0"),
        (lambda: weibull(-1), "invalid parameters"),
        (lambda: weibull([1, 2]), "arrays for parameters"),
        (lambda: stats.Mixture([weibull(2), 9 * weibull(2)]), "assumption 7"),
    ],
)
def test_a_bad_newer_law_is_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=f"baseline.*{message}"):
        pss.Product(make(), [1])


def test_inputs_from_equal_laws_are_equal_and_hash_alike(example):
    copies = [
        pss.paper.example(),
        pickle.loads(pickle.dumps(example)),
        with_laws(example, baseline=stats.weibull_min(c=np.float32(2), loc=0, scale=1.0)),
    ]
    assert {example, *copies} == {example} and all(copy == example for copy in copies)


def test_inputs_from_different_laws_differ():
    def histogram(counts):
        return stats.rv_histogram((counts, [0, 1, 2]))()

    laws = [
        stats.gamma(2),
        stats.gamma(2 + 1e-12),
        stats.gamma(2, loc=1),
        stats.gamma(2, scale=2),
        stats.weibull_min(2),
        histogram([1, 2]),
        histogram([1, 3]),
        own_weibull("_cdf", 2),
        own_weibull("_cdf", 3),
    ]
    if hasattr(stats, "Mixture"):
        shares = [[0.5, 0.5], [0.5 + 1e-12, 0.5 - 1e-12]]
        laws += [stats.Mixture([weibull(2), weibull(3)], weights=each) for each in shares]
    products = [pss.Product(stats.expon(), [1, 2], [law]) for law in laws]
    assert len(set(products)) == len(laws)
    assert pss.Product(stats.expon(), [1, 2], [histogram([1, 2])]) in products
    assert pss.Product(stats.expon(), [1, 3], laws[:1]) not in products
