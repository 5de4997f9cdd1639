"""Slow, obvious versions of the kernels."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.stats import chi2
from statsmodels.api import OLS


def acf(x, n_lags):
    x = np.asarray(x, float) - np.mean(x)
    return np.array([x[: max(len(x) - h, 0)] @ x[h:] for h in range(n_lags + 1)]) / (x @ x)


def ar_filter(rho, p, q):
    """b = (1, b_1..b_p) from the extended Yule-Walker equations."""
    matrix = np.array([[rho[abs(q + i - j)] for j in range(p)] for i in range(p)]).reshape(p, p)
    return np.r_[1, -np.linalg.solve(matrix, rho[q + 1 : q + p + 1])]


def filtered_covariance(rho, b, lag):
    return sum(b[i] * b[j] * rho[abs(lag + i - j)] for i in range(len(b)) for j in range(len(b)))


def gacf_cell(rho, p, q):
    b = ar_filter(rho, p, q)
    return sum(b[i] * rho[p + q + 1 - i] for i in range(p + 1)) / filtered_covariance(rho, b, 0)


def table(cell, max_p, max_q):
    return np.array([[cell(p, q) for q in range(max_q + 1)] for p in range(max_p + 1)])


def corner_statistic(rho, n, p, q, depth):
    b = ar_filter(rho, p, q)
    rho_y = {h: filtered_covariance(rho, b, h) / filtered_covariance(rho, b, 0) for h in range(-q, q + 1)}
    covariance = toeplitz([sum(rho_y[h] * rho_y.get(h + k, 0) for h in rho_y) for k in range(depth)])
    row = np.array([gacf_cell(rho, p, q + k) for k in range(depth)])
    column = np.array([gacf_cell(rho, p + k, q) for k in range(depth)])
    return max(n * v @ np.linalg.solve(covariance, v) for v in (row, column))


def corner_rule(x, max_p, max_q, alpha, depth):
    rho = acf(x, max_p + max_q + depth)
    cells = [(p, q) for p in range(max_p + 1) for q in range(max_q + 1) if p + q <= (len(x) - 4) // 3]
    statistic = {cell: corner_statistic(rho, len(x), *cell, depth) for cell in cells}
    accepted = [cell for cell in cells if chi2.sf(statistic[cell], depth) > alpha]
    if accepted:
        return min(accepted, key=lambda cell: (sum(cell), statistic[cell]))
    return min(cells, key=statistic.get)


def s_array_cell(rho, k, lag, alternate):
    """Gray, Kelley and McIntire's ratio of Hankel determinants, in the shifted array."""

    def f(m):
        return rho[abs(m)] * (-1) ** (m * alternate % 2)

    rows = [[f(lag - k + 1 + i + j) for j in range(k + 1)] for i in range(k)]
    return np.linalg.det([[1] * (k + 1), *rows]) / np.linalg.det(np.array(rows)[:, :k])


def exact_deviance(x, process):
    """-2 log L from the full covariance matrix, at the best mean and variance."""
    n = len(x)
    root = np.linalg.cholesky(toeplitz(process.autocovariance(n - 1)))
    y, ones = np.linalg.solve(root, x), np.linalg.solve(root, np.ones(n))
    squares = y @ y - (y @ ones) ** 2 / (ones @ ones)
    return n * (np.log(2 * np.pi * squares / n) + 1) + 2 * np.log(np.diag(root)).sum()


def lagged(x, lags, first):
    return np.array([x[first - lag : len(x) - lag] for lag in lags]).reshape(len(lags), len(x) - first).T


def esacf_cell(x, p, q):
    """Tsay and Tiao's iterates, by their recursion on least-squares fits."""
    x = x - x.mean()

    def iterate(k, j):
        if j == 0:
            return np.r_[1, -np.linalg.lstsq(lagged(x, range(1, k + 1), k), x[k:], rcond=None)[0]]
        longer, own = iterate(k + 1, j - 1), iterate(k, j - 1)
        return (longer - np.r_[0, own] * longer[-1] / own[-1])[:-1]

    return acf(np.convolve(x, iterate(p, q + 1) if p else [1], "valid"), q + 1)[-1]


def scan_cell(x, p, q):
    x = x - x.mean()
    now, past = lagged(x, range(p + 1), p + q + 1), lagged(x, range(q + 1, p + q + 2), p + q + 1)
    values, vectors = np.linalg.eig(
        np.linalg.solve(now.T @ now, now.T @ past) @ np.linalg.solve(past.T @ past, past.T @ now)
    )
    smallest = np.argmin(values.real)
    r = acf(np.convolve(x, vectors[:, smallest].real, "valid"), q)
    statistic = -(len(x) - p - q) * np.log(1 - values[smallest].real / (2 * r @ r - 1))
    return values[smallest].real, chi2.sf(statistic, 1)


def burg_filters(x, n_obs, max_order):
    """The filters of orders 0, 1, ... up to the one that AIC picks."""
    filters, criteria = [np.ones(1)], [0.0]
    for _ in range(max_order):
        a = np.r_[filters[-1], 0]
        forward, backward = np.convolve(x, a, "valid"), np.convolve(x, a[::-1], "valid")
        k = -2 * forward @ backward / (forward @ forward + backward @ backward)
        filters.append(a + k * a[::-1])
        criteria.append(criteria[-1] + n_obs * np.log(1 - k**2) + 2)
    return filters[: np.argmin(criteria) + 1]


def minic(x, max_p, max_q):
    x, n, first = x - x.mean(), len(x), max(max_p, max_q)
    filters = burg_filters(x, n, min(int(10 * np.log10(n)), n // 4))
    residuals = np.array([np.convolve(x, filters[min(t, len(filters) - 1)])[t] for t in range(n)])

    def cell(p, q):
        design = np.hstack([lagged(x, range(1, p + 1), first), lagged(residuals, range(1, q + 1), first)])
        errors = x[first:] - design @ np.linalg.lstsq(design, x[first:], rcond=None)[0]
        return np.log(np.mean(errors**2)) + (p + q) * np.log(n) / n

    return table(cell, max_p, max_q)


def fill_gaps(x, rounds, normals, noise_share):
    x, gaps, sigma = x - np.nanmean(x), np.isnan(x), 0
    both = ~gaps[1:] & ~gaps[:-1]
    a = np.array([1, -2 * x[1:][both] @ x[:-1][both] / np.sum(x[1:][both] ** 2 + x[:-1][both] ** 2)])
    for _ in range(rounds + 1):
        errors = np.array([np.r_[np.convolve(e, a, "valid"), np.convolve(e, a[::-1], "valid")] for e in np.eye(len(x))])
        unknown, known = errors[gaps].T, errors[~gaps].T
        x[gaps] = np.linalg.lstsq(unknown, -known @ x[~gaps], rcond=None)[0]
        x[gaps] += sigma * np.linalg.solve(np.linalg.cholesky(unknown.T @ unknown / 2).T, normals)
        a = burg_filters(x, (~gaps).sum(), min(12, (~gaps).sum() // 5))[-1]
        sigma = np.sign(x[0]) * np.sqrt(noise_share * np.mean(np.convolve(x, a, "valid") ** 2))
    return x


def loess(y, window, degree, beyond=0):
    """STL's smoother, at the positions of y and ``beyond`` more each way."""
    n = len(y)

    def fit(at):
        distances = np.abs(np.arange(n) - at)
        radius = np.sort(distances)[:window].max() + max(window - n, 0) // 2
        weights = np.maximum(1 - (distances / radius) ** 3, 0) ** 3
        return np.polyfit(np.arange(n) - at, y, min(degree, np.count_nonzero(weights) - 1), w=np.sqrt(weights))[-1]

    knots = np.unique([-beyond, *range(0, n, -(-window // 10)), n - 1, n - 1 + beyond])
    return np.interp(np.arange(-beyond, n + beyond), knots, [fit(at) for at in knots])


def seasonal_strength(x, season, trend_window):
    trend, cycles = np.zeros(len(x)), np.empty(len(x) + 2 * season)
    for _ in range(2):
        for phase in range(season):
            cycles[phase::season] = loess((x - trend)[phase::season], 11, 0, beyond=1)
        slow = cycles
        for width in (season, season, 3):
            slow = np.convolve(slow, np.ones(width) / width, "valid")
        seasonal = cycles[season:-season] - loess(slow, season | 1, 1)
        trend = loess(x - seasonal, trend_window, 1)
    return 1 - np.var(x - trend - seasonal) / np.var(x - trend)


def unexplained(x, max_p, max_q):
    n_lags = min(len(x) // 4, 56)
    rho = acf(x, n_lags + max_p + max_q)

    def passes(p, q):
        g = np.array([filtered_covariance(rho, ar_filter(rho, p, q), h) for h in range(n_lags + 1)])
        variance = 2 * g[: q + 1] @ g[: q + 1] - g[0] ** 2
        return len(x) * np.max(g[q + 1 :] ** 2) / variance < chi2.isf(0.05 / n_lags, 1)

    return not table(passes, max_p, max_q).any()


def network(w, inputs):
    """Scores [series, cell] and shares [series, cell, expert] of inputs [series, cell, feature]."""
    encoded = np.maximum(inputs @ w["encode"] + w["encode_bias"], 0)
    context = np.maximum((encoded @ w["summarize"]).reshape(len(inputs), -1) @ w["pool"] + w["pool_bias"], 0)
    mixed = np.maximum(encoded @ w["mix"] + (context @ w["spread"])[:, None] + w["mix_bias"], 0)
    top = np.maximum(mixed @ w["top"] + w["top_bias"], 0)
    odds = np.exp(np.maximum(mixed @ w["sort"] + w["sort_bias"], 0) @ w["experts"] + w["experts_bias"])
    return (top @ w["head"] + w["head_bias"])[..., 0] - 2 * inputs[..., 0], odds / odds.sum(axis=2, keepdims=True)


def gacf_inputs(gacf, corner, s_array, n_obs):
    """Those of one series, from its uncompressed tables."""
    capped = min(n_obs, 10_000)
    sign = -1.0 if gacf[0, 0] < 0 else 1.0
    correlations = gacf * sign ** (np.add.outer(range(6), range(6)) + 1)
    gains = -np.log(np.maximum(1 - gacf[:, 0] ** 2, 1e-4))
    here, after = s_array[:, :6, :6], s_array[:, :6, 1:7]
    size = np.abs(here) + np.abs(after)
    changes = np.divide(np.abs(here - after), size, out=np.ones_like(size), where=size > 0)
    parts = [
        [np.log(capped) / 2 - 2.5, 10 / np.sqrt(capped) - 1, sign],
        3 * correlations,
        np.arcsinh(correlations * np.sqrt(n_obs) / 2),
        np.arcsinh(gains * n_obs / 4) - 1,
        gains.cumsum() - 1,
        np.arcsinh(corner / 4) - 1,
        3 * np.sqrt(changes.mean(axis=0)) - 1.5,
    ]
    return np.concatenate([np.ravel(part) for part in parts]).clip(-7, 7)


def gacf_network(w, inputs):
    """Scores [series, cell] and shares [series, cell, expert] of inputs [series, input]."""
    hidden = inputs
    for name in ("first", "second", "third"):
        hidden = np.maximum(hidden @ w[name] + w[f"{name}_bias"], 0)
    odds = np.exp(np.maximum((hidden @ w["sort"])[:, None] + w["sort_bias"], 0) @ w["experts"] + w["experts_bias"])
    return hidden @ w["head"] + w["head_bias"], odds / odds.sum(axis=2, keepdims=True)


def dickey_fuller(x):
    """The augmented statistic, with the number of lags, from 2 to the cube root, that AIC prefers."""
    changes = np.diff(x)
    most = min(int((len(changes) + 0.5) ** (1 / 3)), 24)
    target = changes[most:]
    lagged = [changes[most - lag : -lag] for lag in range(1, most + 1)]
    fits = [OLS(target, np.column_stack([x[most:-1], 0 * target + 1, *lagged[:k]])).fit() for k in range(2, most + 1)]
    return min(fits, key=lambda fit: fit.aic).tvalues[0]


def seasonal_polynomial(plain, seasonal, season):
    spread = np.zeros(season * (len(seasonal) - 1) + 1)
    spread[::season] = seasonal
    return np.convolve(plain, spread)


def whole_log_likelihood(z, process, differencing):
    """log f(the observed values | the earliest that fix the starting values), by dense algebra.

    ``z`` has no regression left in it; ``differencing(B) z`` is the process.
    """
    n, lost, seen = len(z), len(differencing) - 1, np.flatnonzero(~np.isnan(z))
    integrate = np.linalg.inv(toeplitz(np.r_[differencing, np.zeros(n - lost - 1)], np.zeros(n)))[seen]
    starts, shocks = integrate[:, :lost], integrate[:, lost:]
    given = []
    for k in range(len(seen)):
        if lost and np.linalg.matrix_rank(starts[[*given, k]], 1e-7) > len(given):
            given.append(k)
    rest = np.setdiff1d(np.arange(len(seen)), given)
    contrasts = np.eye(len(seen))[rest]
    contrasts[:, given] = -starts[rest] @ np.linalg.pinv(starts[given]) if lost else 0
    mixed = contrasts @ shocks
    covariance, values = mixed @ toeplitz(process.autocovariance(n - lost - 1)) @ mixed.T, contrasts @ z[seen]
    quadratic = values @ np.linalg.solve(covariance, values)
    return -(len(rest) * np.log(2 * np.pi) + np.linalg.slogdet(covariance)[1] + quadratic) / 2
