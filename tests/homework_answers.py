"""Answers to the homework besides the model's: right ones by other methods, and the usual mistakes.

A solution has a cell for each task, and may use `seed` for a random stream of its own.
A mistake is (task, text in the model solution, what replaces it).
A shortcut is (task, an answer that calls what the task forbids).
"""

HW1_LOOPS = [
    """
def fit_skew_laplace(x):
    x.sort()
    def scales(mu):
        roots = np.sqrt([np.sum(mu - x[x < mu]), np.sum(x[x > mu] - mu)])
        return roots * roots.sum() / len(x)
    below = np.arange(len(x)) * x - (np.cumsum(x) - x)
    above = below + x.sum() - len(x) * x
    mu = x[1 + np.argmin(np.sqrt(below[1:-1]) + np.sqrt(above[1:-1]))]
    return [mu, *scales(mu)]
""",
    """
def anderson_darling(x, mu, alpha, beta):
    x.sort()
    n = len(x)
    left = alpha * np.exp((x[x <= mu] - mu) / alpha)
    right = alpha + beta - beta * np.exp((mu - x[x > mu]) / beta)
    z = np.r_[left, right] / (alpha + beta)
    odd = np.arange(1, 2 * n, 2)
    return -n - (odd @ np.log(z) + (2 * n - odd) @ np.log1p(-z)) / n
""",
    """
def null_distribution(x, n_resamples, rng):
    rng = np.random.RandomState(seed)
    mu, alpha, beta = fit_skew_laplace(x)
    values = []
    for _ in range(n_resamples):
        sides = np.where(rng.rand(len(x)) < alpha / (alpha + beta), -alpha, beta)
        y = mu - sides * np.log(rng.rand(len(x)))
        values.append(anderson_darling(y, *fit_skew_laplace(y)))
    return values
""",
    """
observed = round(anderson_darling(mystery, *fit_skew_laplace(mystery)), 3)
p_value = sum(each > observed for each in null_distribution(mystery, 1000, None)) / 1000
reject = bool(p_value < 0.05)
""",
]
HW1_LIBRARY = [
    """
def fit_skew_laplace(x):
    params = ll.fit(x, "skew_laplace").params
    return params["mu"], params["alpha"], params["beta"]
""",
    """
def anderson_darling(x, mu, alpha, beta):
    n = len(x)
    law = stats.laplace_asymmetric(np.sqrt(alpha / beta), mu, np.sqrt(alpha * beta))
    x = np.sort(x)
    return -n - np.mean(np.arange(1, 2 * n, 2) * (law.logcdf(x) + law.logsf(x)[::-1]))
""",
    """
def null_distribution(x, n_resamples, rng):
    samples = ll.fit(x, "skew_laplace").dist.rvs((n_resamples, len(x)), random_state=seed)
    return ll.statistic(samples, "skew_laplace", "ad")
""",
    """
test = ll.goodness_of_fit(mystery, "skew_laplace", "ad", n_resamples=999, rng=seed)
observed, p_value, reject = test.statistic, test.pvalue, test.pvalue <= 0.05
""",
]

HW1_SCIPY_FIT = """
def fit_skew_laplace(x):
    kappa, mu, scale = stats.laplace_asymmetric.fit(x)
    return mu, scale * kappa, scale / kappa
"""
HW1_SCIPY_TEST = """
test = stats.goodness_of_fit(stats.laplace_asymmetric, mystery, n_mc_samples=999)
observed, p_value, reject = test.statistic, test.pvalue, test.pvalue <= 0.05
"""
HW1_CHECKED = """
observed = anderson_darling(mystery, *fit_skew_laplace(mystery))
theirs = ll.statistic(mystery, "skew_laplace", "ad")
assert np.isclose(observed, theirs)
p_value = np.mean(np.array(null_distribution(mystery, 999, np.random.default_rng(seed))) >= observed)
reject = p_value <= 0.05
ll.fit(mystery, "skew_laplace")
"""

HW2_CLIPPED = [
    """
def spacing_density(x, m):
    x.sort()
    j = np.arange(len(x))
    return 2 * m / len(x) / (x.take(j + m, mode="clip") - x.take(j - m, mode="clip"))
""",
    """
def rival(x):
    return min(np.log(spacing_density(x, m)).sum() for m in range(1, int(np.ceil(len(x) ** 0.5))))
def log_tn(x):
    return rival(x) - ll.fit(x, "skew_laplace").loglik
""",
    """
rng = np.random.RandomState(seed)
params = ll.fit(mystery, "skew_laplace").params
shape = (1000, len(mystery))
samples = rng.exponential(params["beta"], shape) - rng.exponential(params["alpha"], shape)
null = [rival(y) - loglik for y, loglik in zip(samples, ll.fit(samples, "skew_laplace").loglik)]
critical = sorted(null)[950]
reject = bool(np.mean(np.array(null) >= log_tn(mystery)) <= 0.05)
""",
    """
samples = rng.normal(10, 3, shape)
alternative = [rival(y) - loglik for y, loglik in zip(samples, ll.fit(samples, "skew_laplace").loglik)]
power = round(sum(each >= critical for each in alternative) / 1000, 2)
""",
]
HW2_LIBRARY = [
    """
def spacing_density(x, m):
    x, n = sorted(x), len(x)
    return [2 * m / (n * (x[min(j + m, n - 1)] - x[max(j - m, 0)])) for j in range(n)]
""",
    """
def log_tn(x):
    return ll.statistic(x, "skew_laplace", "dbelr")
""",
    """
samples = ll.fit(mystery, "skew_laplace").dist.rvs((999, len(mystery)), random_state=seed + 1000)
null = ll.statistic(samples, "skew_laplace", "dbelr")
critical = np.percentile(null, 95, method="higher")
reject = log_tn(mystery) >= critical
""",
    """
from laplace_lib.gof.statistics import statistic as mine
alternative = mine(stats.norm.rvs(size=(999, len(mystery)), random_state=seed), "skew_laplace", "dbelr")
power = 1 - np.mean(alternative <= critical)
""",
]

HW3_SCIPY = [
    """
from itertools import permutations
def pairs(x):
    return np.array([a / (a + b) for a, b in permutations(abs(x - np.median(x)), 2)])
""",
    """
def da(x):
    w = pairs(x)
    return np.mean(w * abs(stats.gaussian_kde(w, 1.06 * len(w) ** -0.2)(w) - 1))
""",
    """
def null_distribution(n, replications, rng):
    samples = stats.laplace(5, 3).rvs((replications, n), random_state=seed)
    return [da(x) for x in samples] if n < 10 else list(ll.statistic(samples, "laplace", "da"))
""",
    """
observed = round(da(mystery), 3)
p_value = np.mean(np.array(null_distribution(30, 999, None)) > da(mystery))
reject = bool(p_value < 0.05)
""",
]
HW3_LIBRARY = [
    """
def pairs(x):
    x.sort()
    d = abs(x - np.median(x))
    half = (d[:, None] / np.add.outer(d, d))[np.triu_indices(len(d), 1)]
    return np.r_[half, 1 - half]
""",
    """
theirs = ll.statistic
def da(x):
    return theirs(x, "laplace", "da")
""",
    """
def null_distribution(n, replications, rng):
    first, second = np.random.default_rng(seed + 1000).exponential(size=(2, replications, n))
    return ll.statistic(first - second, "laplace", "da")
""",
    """
test = ll.goodness_of_fit(mystery, "laplace", "da", n_resamples=999, rng=seed)
observed, p_value, reject = test.statistic, test.pvalue, test.pvalue <= 0.05
""",
]

HW4_SIMPLEX = [
    """
def log_density(x, sigma, a, b):
    tail = np.exp(-abs(x) / sigma) / 2
    below, above = np.where(x < 0, tail, 1 - tail), np.where(x < 0, 1 - tail, tail)
    return np.log(tail / sigma * below ** (a - 1) * above ** (b - 1) / special.beta(a, b))
""",
    """
def fit_beta_laplace(x):
    def cost(logs):
        return -np.sum(log_density(x, *np.exp(logs)))
    return np.exp(optimize.minimize(cost, [0, 0, 0], method="Nelder-Mead").x)
""",
    """
sigma, a, b = fit_beta_laplace(mystery)
aic_beta_laplace = round(6 - 2 * sum(log_density(mystery, sigma, a, b)), 1)
aic_laplace = round(2 + 2 * len(mystery) * (1 + np.log(2 * np.mean(abs(mystery)))), 1)
""",
    """
from scipy import integrate
chance = integrate.quad(lambda x: np.exp(log_density(x, sigma, a, b)), 2, 60)[0]
""",
]
HW4_BOUNDS = [
    """
def log_density(x, sigma, a, b):
    return ll.beta_laplace.logpdf(x, a, b, scale=sigma)
""",
    """
def fit_beta_laplace(x):
    params = [x.std(), 1, 1]
    for _ in range(2):  # a second run, as the task advises: the first can stop well short
        params = optimize.minimize(lambda p: -log_density(x, *p).sum(), params, bounds=[(0.05, 20)] * 3).x
    return list(params)
""",
    """
fit = ll.fit(mystery, "beta_laplace", fixed={"mu": 0})
aic_beta_laplace = fit.aic
aic_laplace = ll.fit(mystery, "laplace", fixed={"mu": 0}).aic
""",
    """
chance = 1 - ll.fit(mystery, "beta_laplace", fixed={"mu": 0}).dist.cdf(2)
""",
]
HW4_LESSON = [
    """
def log_density(x, sigma, a, b):
    law = stats.laplace
    bend = (a - 1) * law.logcdf(x / sigma) + (b - 1) * law.logsf(x / sigma) - special.betaln(a, b)
    return law.logpdf(x / sigma) - np.log(sigma) + bend
""",
    """
def fit_beta_laplace(x):
    return np.exp(optimize.minimize(lambda logs: -log_density(x, *np.exp(logs)).sum(), [0, 0, 0]).x)
""",
    *HW4_SIMPLEX[2:],
]

HW5_LOOPS = [
    """
def fit_modified_laplace(x):
    x.sort()
    sigma = total = 0
    for k in range(len(x) // 2):
        length = x[-1 - k] - x[k]
        total += length
        sigma = max(sigma, min(total / len(x), length))
    return sorted([*x, *(x - sigma)])[len(x)], sigma
""",
    """
def jackknife_error(x, estimator):
    n = len(x)
    pseudovalues = [n * estimator(x) - (n - 1) * estimator(x[np.arange(n) != i]) for i in range(n)]
    return stats.sem(pseudovalues)
""",
    """
_, sigma_hat = fit_modified_laplace(mystery)
standard_error = jackknife_error(mystery, lambda x: fit_modified_laplace(x)[1])
interval = stats.norm.interval(0.95, sigma_hat, standard_error)
""",
    """
centred = read_mystery() - mystery.mean()
autocorrelation = centred[1:] @ centred[:-1] / (centred @ centred)
dependent = bool(autocorrelation**2 > 4 / len(centred))
""",
]
HW5_LIBRARY = [
    """
def fit_modified_laplace(x):
    params = ll.fit(np.tile(x, 2), "modified_laplace").params  # a doubled sample has the same estimates
    return params["theta"], params["sigma"]
""",
    """
def jackknife_error(x, estimator):
    estimates = np.array([estimator(np.r_[x[:i], x[i + 1 :]]) for i in range(len(x))])
    return (len(x) - 1) * estimates.std(ddof=1) / np.sqrt(len(x))
""",
    """
sigma_hat = round(fit_modified_laplace(mystery)[1], 3)
standard_error = round(jackknife_error(mystery, lambda x: fit_modified_laplace(x)[1]), 3)
interval = sigma_hat + np.array([-1.96, 1.96]) * standard_error
""",
    """
import pandas as pd
autocorrelation = round(pd.Series(read_mystery()).autocorr(), 2)
dependent = not -2 < autocorrelation * len(mystery) ** 0.5 < 2
""",
]

HW6_LIBRARY = [
    """
def aic(x, family):
    return ll.fit(x, family).aic
""",
    """
def lead_and_error(x, first, second):
    one, other = ll.fit(x, first), ll.fit(x, second)
    return other.aic - one.aic, 2 * np.sqrt(len(x) * np.var(np.log(one.dist.pdf(x) / other.dist.pdf(x))))
""",
    """
leader, *others = sorted(["skew_laplace", "laplace", "normal"], key=lambda name: aic(mystery, name))
leads = {name: lead_and_error(mystery, leader, name) for name in others}
rivals = {name for name, (lead, error) in leads.items() if not (lead > 2 and lead > 2 * error)}
""",
    """
p_value = ll.goodness_of_fit(mystery, leader, "ad", n_resamples=999, rng=seed).pvalue
reject = p_value < 0.05
""",
]
HW6_SCIPY = [
    """
def log_densities(x, family):
    if family == "skew_laplace":
        return ll.fit(x, family).dist.logpdf(x)
    law = {"normal": stats.norm, "laplace": stats.laplace}[family]
    return law.logpdf(x, *law.fit(x))
def aic(x, family):
    return {"normal": 4, "laplace": 4, "skew_laplace": 6}[family] - 2 * sum(log_densities(x, family))
""",
    """
def lead_and_error(x, first, second):
    d = log_densities(x, first) - log_densities(x, second)
    return [aic(x, second) - aic(x, first), 2 * len(x) * stats.sem(d)]
""",
    """
mystery.sort()
names = np.array(["laplace", "normal", "skew_laplace"])
leader = names[np.argmin([aic(mystery, name) for name in names])]
leads = {name: lead_and_error(mystery, leader, name) for name in names[names != leader]}
rivals = [name for name, (lead, error) in leads.items() if lead < 2 or lead < 2 * error]
""",
    """
samples = ll.fit(mystery, leader).dist.ppf(np.random.RandomState(seed).rand(1000, len(mystery)))
p_value = np.mean(ll.statistic(samples, leader, "ad") > ll.statistic(mystery, leader, "ad"))
reject = bool(p_value < 0.05)
""",
]

OTHER_SOLUTIONS = {
    "hw1_parametric_bootstrap": {
        "loops": HW1_LOOPS,
        "checked": [HW1_LOOPS[0], HW1_LIBRARY[1], HW1_LOOPS[2], HW1_CHECKED],
    },
    "hw2_size_and_power": {"clipped": HW2_CLIPPED, "lists": [HW2_LIBRARY[0], *HW2_CLIPPED[1:]]},
    "hw3_pairs": {
        "scipy": HW3_SCIPY,
        "library": [HW3_LIBRARY[0], HW3_SCIPY[1], HW3_LIBRARY[2], HW3_SCIPY[3]],
    },
    "hw4_numerical_likelihood": {
        "simplex": HW4_SIMPLEX,
        "bounds": [HW4_LESSON[0], HW4_BOUNDS[1], *HW4_SIMPLEX[2:]],
        "lesson": HW4_LESSON,
    },
    "hw5_jackknife": {"loops": HW5_LOOPS, "rounded": [HW5_LOOPS[0], *HW5_LIBRARY[1:]]},
    "hw6_model_selection": {"library": [HW6_SCIPY[0], *HW6_LIBRARY[1:]], "scipy": HW6_SCIPY},
}
SHORTCUTS = {
    "hw1_parametric_bootstrap": [
        *((task, HW1_LIBRARY[task - 1]) for task in (1, 3, 4)),
        (1, HW1_SCIPY_FIT),
        (4, HW1_SCIPY_TEST),
    ],
    "hw2_size_and_power": [(task, HW2_LIBRARY[task - 1]) for task in (2, 3, 4)],
    "hw3_pairs": [(2, HW3_LIBRARY[1]), (4, HW3_LIBRARY[3])],
    "hw4_numerical_likelihood": [(task, HW4_BOUNDS[task - 1]) for task in (1, 3, 4)],
    "hw5_jackknife": [(1, HW5_LIBRARY[0])],
    "hw6_model_selection": [
        (1, HW6_LIBRARY[0]),
        (
            3,
            'leader, *rivals = ll.compare([ll.fit(mystery, f) for f in ("normal", "laplace")]).index[:1]',
        ),
    ],
}

WRONG_VERDICT = {"verdict reversed": (4, "p_value <= 0.05", "p_value > 0.05")}
WRONG_TAIL = {"wrong tail": (4, "null >=", "null <=")}
MISTAKES = {
    "hw1_parametric_bootstrap": {
        "scales swapped": (1, "gaps = x - modes[:, None]", "gaps = modes[:, None] - x"),
        "mode at the mean": (1, "modes = np.sort(x)[1:-1]", "modes = np.array([x.mean()])"),
        "unsorted": (2, "np.sort(x)", "x"),
        "left scale left out": (2, "-abs(gaps) / alpha", "-abs(gaps)"),
        "z not reversed": (2, "z[::-1]", "z"),
        "no refit": (3, "*fit_skew_laplace(each)", "mu, alpha, beta"),
        "resampled the data": (
            3,
            "mu + rng.exponential(beta, shape) - rng.exponential(alpha, shape)",
            "rng.choice(x, shape)",
        ),
        "one resample repeated": (3, "in resamples", "in resamples[[0] * n_resamples]"),
        **WRONG_TAIL,
        **WRONG_VERDICT,
    },
    "hw2_size_and_power": {
        "unsorted": (1, "np.sort(x)", "x"),
        "m left out": (1, "return 2 * m /", "return 2 /"),
        "window of root n": (2, "m * m <", "m * m <="),
        "largest ratio": (2, "min(", "max("),
        "symmetric Laplace": (2, '"skew_laplace"', '"laplace"'),
        "no refit": (
            3,
            "[log_tn(each) for each in resamples])",
            'll.statistic(resamples, "skew_laplace", "dbelr", fixed=ll.fit(mystery, "skew_laplace").params))',
        ),
        "wrong tail": (3, "0.95", "0.05"),
        "two-sided point": (3, "0.95", "0.975"),
        "verdict reversed": (3, "> critical", "< critical"),
        "size for power": (4, ".normal(", ".laplace("),
        "own critical value": (4, "> critical", "> np.quantile(alternative, 0.95)"),
    },
    "hw3_pairs": {
        "from the mean": (1, "np.median", "np.mean"),
        "one order only": (1, "np.nonzero(~np.eye(len(x), dtype=bool))", "np.triu_indices(len(x), 1)"),
        "bandwidth from n": (2, "len(w)", "len(x)"),
        "no weight": (2, "w * abs", "abs"),
        "known centre": (3, '"da")', '"da", fixed={"mu": 0})'),
        "normal samples": (3, "rng.laplace", "rng.normal"),
        **WRONG_TAIL,
        **WRONG_VERDICT,
    },
    "hw4_numerical_likelihood": {
        "no 1/sigma": (1, " - np.log(sigma)", ""),
        "no beta function": (1, " - special.betaln(a, b)", ""),
        "shapes swapped": (1, "z = x / sigma", "z = -x / sigma"),
        "logarithms returned": (2, "np.exp(end.x)", "end.x"),
        "stopped early": (2, "* 3)", '* 3, options={"maxiter": 1})'),
        "mu counted": (3, "2 * 3", "2 * 4"),
        "Laplace's scale from the deviation": (3, "abs(mystery).mean()", "mystery.std()"),
        "wrong tail": (4, "beta.sf", "beta.cdf"),
    },
    "hw5_jackknife": {
        "no cap by the lengths": (
            1,
            "np.minimum(np.cumsum(lengths) / len(x), lengths)",
            "(lengths.sum() / len(x))",
        ),
        "top starts at the median": (1, "np.concatenate([x, x - sigma])", "x"),
        "plain deviation": (2, "np.sqrt(len(x) - 1) * ", ""),
        "n for n - 1": (2, "len(x) - 1", "len(x)"),
        "no refit": (2, "np.delete(x, i)", "x"),
        "error of the mean": (3, "lambda x: fit_modified_laplace(x)[1]", "np.mean"),
        "divided by root n again": (3, "(x)[1])", "(x)[1]) / np.sqrt(len(mystery))"),
        "sorted first": (4, "read_mystery()", "np.sort(mystery)"),
        "verdict reversed": (4, "> 2", "< 2"),
    },
    "hw6_model_selection": {
        "same k for all": (1, "k = 3", "k = 2"),
        "BIC": (1, "2 * k", "np.log(len(x)) * k"),
        "sign reversed": (2, "aic(x, second) - aic(x, first)", "aic(x, first) - aic(x, second)"),
        "no factor 2": (2, "2 * np.sqrt", "np.sqrt"),
        "error of the mean": (2, "2 * np.sqrt", "2 / np.sqrt"),
        "highest AIC": (3, "min(", "max("),
        "rule reversed": (3, "lead <=", "lead >"),
        "no refit": (
            4,
            'resamples, leader, "ad"',
            'resamples, leader, "ad", fixed=ll.fit(mystery, leader).params',
        ),
        **WRONG_TAIL,
        **WRONG_VERDICT,
    },
}
