"""The search for the best interior maximum of a beta-generated likelihood, on a batch of samples.

With a Laplace parent the likelihood has a kink in mu at every observation, and a spike there as sigma
goes to 0. So mu moves along a path of knots (the distinct observations, then ever further outside
them), first over a coarse grid and then by pattern search from the best few, and sigma has a floor.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._checks import Array
from ..base import Boundary, Estimate, Fixed, Params, median
from .profile import Parent, Peak, evaluate, maximise_over_sigma

LARGE_SHAPE = 1e3  # from here on the likelihood is too flat in a shape to estimate it
SMALL_SHAPE = 1e-9  # marks a fit that stands for its limit as the shapes go to 0
SPIKE_POINTS = 5  # sigma's floor leaves about this many observations within sigma of mu
OUTSIDE = 4.0 ** np.arange(-1, 5)  # knots beyond the sample, in units of its spread
# A round of the pattern search tries the place itself, a hair to either side, and four strides.
PROBES = np.array([0, -1e-3, 1e-3, 0, 0, 0, 0])
STRIDES = np.array([0, 0, 0, -2, -1, 1, 2])
GRID = 32  # locations screened
SCALES = 12  # scales screened at each
FINALISTS = 3
THINNED = 512  # larger samples are screened on this many block means
VALUES_AT_A_TIME = 2**15  # bounds the memory of a batch
SHORTEST_ROW = 64  # a shorter row counts as this long, since its grid does not shrink with n
ROUNDING_ERROR = 1e-12  # differences below this are rounding errors

# Scales, in units of the sample's spread.
WIDEST_SPIKE = 0.15  # caps sigma's floor in a sample so small that SPIKE_POINTS is much of it
SMOOTH_FLOOR = 0.02  # a normal parent has no spikes; below this it has reached its limit of small shapes
# The log sigmas screened: a Laplace parent has true peaks at far smaller scales than a normal one.
LOWEST_WITH_SPIKES = -6
LOWEST_SMOOTH = -2
HIGHEST = 2
FARTHEST_OUTSIDE = 9  # this many sigmas from a Laplace parent's mu, the shape needed is about e^9
LONGEST_DESCENT = 1.2  # in log sigma; a search that falls further has left its peak for a spike
SAME_SCALE = 0.5  # in log sigma; finalists this close, at neighbouring knots, stand on one peak

# Precision: rough to rank the grid, fair to walk, full for the winner alone.
SCREENING = 0.03
WALKING = 1e-3
FINISHING = 1e-6
LAST_STEP = 4e-3  # in gaps between knots
LAST_STEP_NEAR_LIMIT = 0.1  # there the likelihood is flat
MOST_ROUNDS = 100


@dataclass
class LocationSearch:
    """The search along mu for a batch of samples. A position counts knots, and may lie between two."""

    parent: Parent
    x: Array  # standardised, like the knots and a fixed sigma
    fixed: Fixed
    knots: Array
    last: Array  # the position of each row's last knot
    floor: Array

    @property
    def has_spikes(self) -> bool:
        return self.parent.power == 1 and bool(np.isfinite(self.floor).all())

    def mu(self, row: Array, position: Array) -> Array:
        """The location at each position, by linear interpolation between knots."""
        below = np.minimum(position.astype(int), self.last[row] - 1)
        weight = position - below
        return self.knots[row, below] * (1 - weight) + self.knots[row, below + 1] * weight

    def least_scale(self, row: Array, mu: Array) -> Array:
        """The least log sigma at each mu: far outside the sample, a small one needs shapes beyond the cap."""
        outside = np.maximum(self.x[row, 0] - mu, mu - self.x[row, -1]).clip(1e-300)
        return np.maximum(self.floor[row], np.log(outside * self.parent.power / FARTHEST_OUTSIDE))

    def screen(self, positions: Array) -> tuple[Array, Peak]:
        """Scan log sigma at each position; a cell where the slope turns down holds a peak, others -inf."""
        row = np.arange(len(self.x))[:, None, None]
        mu = self.mu(row, positions[..., None])
        if "sigma" in self.fixed:
            log_sigma = np.full(mu.shape, np.log(self.fixed["sigma"]))
        else:
            low = self.least_scale(row, mu).clip(LOWEST_WITH_SPIKES if self.has_spikes else LOWEST_SMOOTH)
            high = np.maximum(low + HIGHEST, HIGHEST)
            log_sigma = low + (high - low) * np.linspace(0, 1, SCALES)
        row, mu, positions = np.broadcast_arrays(row, mu, positions[..., None] + 0 * log_sigma)
        start = Peak.start(log_sigma.ravel())
        peak, slope, _ = evaluate(self.parent, self.x, row.ravel(), mu.ravel(), start, self.fixed, SCREENING)
        peak = peak.reshape(*row.shape)
        slope = slope.reshape(row.shape)
        if "sigma" not in self.fixed:
            following = np.concatenate([slope[..., 1:], 0 * slope[..., :1]], axis=-1)
            turns = (slope > 0) & (following <= 0)
            shift = np.where(turns, slope, 0) / np.where(turns, slope - following, 1)
            shift *= log_sigma[..., 1:2] - log_sigma[..., :1]
            shift[..., -1] = 0
            turns[..., 0] |= (slope[..., 0] <= 0) & ~self.is_spike(row, log_sigma)[..., 0]
            loglik = np.where(turns, peak.loglik + slope * shift / 2, -np.inf)
            peak = peak._replace(loglik=loglik, log_sigma=log_sigma + shift)
        return positions.reshape(len(self.x), -1), peak.reshape(len(self.x), -1)

    def is_spike(self, row: Array, log_sigma: Array) -> Array:
        """Whether each log sigma has reached the floor below which a peak counts as a spike."""
        return (log_sigma <= self.floor[row] + ROUNDING_ERROR) & self.has_spikes

    def profile(self, row: Array, position: Array, start: Peak, tolerance: float) -> Peak:
        """The profile likelihood at these positions; -inf where sigma slides towards a spike."""
        row, position, *rest = np.broadcast_arrays(row, position, *start)
        shape = row.shape
        row = row.ravel()
        start = Peak(*rest).reshape(-1)
        mu = self.mu(row, position.ravel())
        if "sigma" not in self.fixed:
            start = start._replace(log_sigma=np.maximum(start.log_sigma, self.least_scale(row, mu)))
        descent = LONGEST_DESCENT if self.has_spikes else np.inf
        floor = np.maximum(self.floor[row], start.log_sigma - descent)
        peak = maximise_over_sigma(self.parent, self.x, row, mu, start, floor, self.fixed, tolerance)
        peak.loglik[(peak.log_sigma <= floor + ROUNDING_ERROR) & self.has_spikes] = -np.inf
        return peak.reshape(*shape)

    def refine(self, row: Array, position: Array, start: Peak, step: Array) -> tuple[Array, Peak]:
        """Pattern search along the knots: whole steps first, then fractions of the gap between two.

        A path may end on the shoulder of a spike, so the result is the last true peak that it stood on.
        """
        position = position.copy()
        step = step.astype(float)
        here = Peak(*np.array(start))
        best_position = position.copy()
        best = Peak(*np.array(Peak.start(start.log_sigma)))
        moving = np.arange(row.size)
        # A large fixed shape makes the likelihood so sharp in sigma that a probe's error exceeds its gain.
        trusts_probes = max(self.fixed.get(name, 0) for name in "ab") < LARGE_SHAPE
        for _ in range(MOST_ROUNDS):
            now = step[moving]
            trial = position[moving, None] + now[:, None] * STRIDES + PROBES
            trial = trial.clip(0, self.last[row[moving], None])
            peak = self.profile(row[moving, None], trial, here.take((moving, None)), WALKING)
            tie_break = ROUNDING_ERROR * (STRIDES == 0) * (PROBES == 0)  # in favour of staying
            choice = (peak.loglik + tie_break).argmax(axis=1)
            centre = peak.loglik[:, 0]
            beside = peak.loglik[:, 1:3]
            is_top = np.isfinite(beside).all(axis=1) & (centre + ROUNDING_ERROR >= beside.max(axis=1))
            # Only a stride moves the search; a better probe just shows that the top is close by.
            choice = np.where(STRIDES[choice] == 0, 0, choice)
            chosen = peak.take((np.arange(moving.size), choice))

            shorter = np.where(now > 1, np.ceil(now / 4), now / 4)
            short_stride = (np.abs(STRIDES[choice]) == 1) & (now != 1)
            step[moving] = np.where((choice == 0) | short_stride, shorter, now)
            estimated = [getattr(chosen, name) * (name not in self.fixed) for name in "ab"]
            running_away = np.max(estimated, axis=0) > 10 * LARGE_SHAPE
            least_step = np.where(running_away, LAST_STEP_NEAR_LIMIT, LAST_STEP)
            converged = (step[moving] < least_step) | np.isinf(chosen.loglik)

            is_top &= ~converged
            best.put(moving[is_top], peak.take((is_top, 0)))
            best_position[moving[is_top]] = position[moving[is_top]]
            position[moving] = trial[np.arange(moving.size), choice]
            here.put(moving, chosen)
            arrived = moving[converged & np.isfinite(peak.loglik).all(axis=1)]
            best.put(arrived, here.take(arrived))
            best_position[arrived] = position[arrived]
            settled = is_top & (choice == 0) & (now <= 1) & trusts_probes
            moving = moving[~(converged | settled)]
            if not moving.size:
                break
        return best_position, best


def _knots(x: Array, fixed: Fixed) -> tuple[Array, Array]:
    """The distinct knots of each row, padded with the last, and the position of that last knot."""
    if "mu" in fixed:
        return np.full((len(x), 2), fixed["mu"]), np.ones(len(x), int)
    reach = OUTSIDE * max(fixed.get("sigma", 1), 1)
    knots = np.hstack([x[:, :1] - reach[::-1], x, x[:, -1:] + reach])
    repeated = np.diff(knots, prepend=-np.inf) == 0
    last = (~repeated).sum(axis=1) - 1
    return np.sort(np.where(repeated, knots[:, -1:], knots)), last


def _thin(x: Array) -> Array:
    """Means of equal blocks of a large sorted sample, whose likelihood has much the same shape."""
    n = x.shape[-1]
    totals = np.cumsum(np.pad(x, ((0, 0), (1, 0))), axis=-1)
    edges = np.linspace(0, n, THINNED + 1)
    return np.diff([np.interp(edges, np.arange(n + 1), each) for each in totals]) * THINNED / n


def _grid(search: LocationSearch) -> tuple[Array, Array]:
    """Positions to screen in each row, and the first step of a search from one of them."""
    rows, n = search.x.shape
    if "mu" in search.fixed:
        return np.zeros((rows, 1)), np.zeros(rows)
    inner = search.last[:, None] - 2 * OUTSIDE.size
    inside = OUTSIDE.size + np.round(np.linspace(0, 1, min(n, GRID)) * inner)
    outside = np.arange(2, OUTSIDE.size, 2) + np.zeros((rows, 1))
    positions = np.hstack([outside, inside, search.last[:, None] - outside])
    first_step = np.ceil(inner[:, 0] / GRID / 3)
    return positions, first_step


def _best(search: LocationSearch) -> tuple[Array, Peak]:
    """For each row, mu and the peak of the best maximum found; its likelihood is -inf if there is none."""
    rows = np.arange(len(search.x))
    coarse = search if search.x.shape[-1] <= THINNED else replace(search, x=_thin(search.x))
    grid, step = _grid(search)
    position, peak = coarse.screen(grid)
    # Narrow peaks often turn out to be shoulders of a spike, so they must not crowd out the broad ones.
    narrow = search.is_spike(rows[:, None], peak.log_sigma - 1)
    ranked = [np.argsort(np.where(kind, -peak.loglik, np.inf), kind="stable") for kind in (~narrow, narrow)]
    top = rows[:, None], np.hstack([each.take(range(FINALISTS), axis=1, mode="clip") for each in ranked])
    owner = rows.repeat(2 * FINALISTS)
    position = position[top].ravel()
    peak = peak.take(top).reshape(-1)
    slot_is_narrow = np.resize(np.repeat([False, True], FINALISTS), owner.size)
    peak.loglik[narrow[top].ravel() != slot_is_narrow] = -np.inf
    _refine_contenders(coarse, owner, position, peak, step[owner])
    if coarse is not search:
        position = np.round(position)  # thinning moves a peak little, so short steps will do
        _refine_contenders(search, owner, position, peak, np.ceil(step[owner] / 8))
    pick = rows * 2 * FINALISTS + peak.loglik.reshape(rows.size, -1).argmax(axis=1)
    best = peak.take(pick)
    found = np.isfinite(peak.loglik[pick])
    if found.any():
        best.put(found, search.profile(rows[found], position[pick][found], best.take(found), FINISHING))
    return search.mu(rows, position[pick]), best


def _refine_contenders(search: LocationSearch, row: Array, position: Array, peak: Peak, step: Array) -> None:
    """Refine, in place, the finalists that could still win and are not beside a better one."""
    table = peak.loglik.reshape(-1, FINALISTS)
    places = position.reshape(-1, FINALISTS)
    scales = peak.log_sigma.reshape(-1, FINALISTS)
    beside = np.abs(places[:, :, None] - places[:, None]) <= step[::FINALISTS, None, None]
    beside &= np.abs(scales[:, :, None] - scales[:, None]) < SAME_SCALE
    rank = np.argsort(np.argsort(-table, kind="stable"))
    outdone = (beside & (rank[:, None] < rank[:, :, None])).any(axis=2)
    # The likelihoods are per observation, so this is one unit of log-likelihood behind the leader.
    within_reach = table >= table.max(axis=1, keepdims=True) - 1 / search.x.shape[-1]
    keep = (~outdone & within_reach & np.isfinite(table)).ravel()
    peak.loglik[~keep] = -np.inf
    if keep.any():
        position[keep], refined = search.refine(row[keep], position[keep], peak.take(keep), step[keep])
        peak.put(keep, refined)


def has_large_shape(params: Params, fixed: Fixed) -> Array:
    """Whether, in each row, an estimated shape is far out on the ridge that leads to infinity."""
    return np.any([(params[name][:, 0] >= LARGE_SHAPE) & (name not in fixed) for name in "ab"], axis=0)


def _maximise(parent: Parent, x: Array, fixed: Fixed) -> Estimate:
    """`maximise` for one block of rows, which it standardises first."""
    centre = median(x)
    deviations = np.abs(x - centre)
    # The median deviation ignores outliers, but is 0 or tiny if half of the sample is tied.
    spread = np.median(deviations, axis=-1, keepdims=True) / np.log(2)
    typical = np.quantile(deviations, 0.9, axis=-1, keepdims=True) / 10
    spread = np.maximum(spread, np.where(typical > 0, typical, deviations.mean(axis=-1, keepdims=True)))
    standard = (x - centre) / spread
    scaled = dict(fixed)
    if "sigma" in fixed:  # one row at a time, so the spread is a single number
        scaled["sigma"] = fixed["sigma"] / spread.item()
    knots, last = _knots(standard, scaled)
    if "mu" in fixed:
        knots = (knots - centre) / spread
    can_shrink = fixed.keys() <= {"mu"}
    least = min(SPIKE_POINTS / x.shape[-1], WIDEST_SPIKE) if parent.power == 1 else SMOOTH_FLOOR
    floor = np.full(len(x), np.log(least) if can_shrink else -np.inf)
    mu, peak = _best(LocationSearch(parent, standard, scaled, knots, last, floor))
    columns = {"mu": centre + spread * mu[:, None], "sigma": spread * np.exp(peak.log_sigma)[:, None]}
    nearest_rank = np.abs(standard - mu[:, None]).argmin(axis=-1, keepdims=True)
    nearest = np.take_along_axis(x, nearest_rank, -1)
    is_on_a_value = np.abs(nearest - columns["mu"]) < ROUNDING_ERROR * spread
    columns["mu"] = np.where(is_on_a_value, nearest, columns["mu"])
    columns |= {"a": peak.a[:, None], "b": peak.b[:, None]}
    columns |= {name: np.full((len(x), 1), value) for name, value in fixed.items()}
    large = has_large_shape(columns, fixed)
    at_floor = peak.log_sigma <= floor + ROUNDING_ERROR
    small = np.isinf(peak.loglik) | (at_floor & ~large)
    limit = np.select([small, large], [Boundary.SMALL_SHAPES, Boundary.LARGE_SHAPE], Boundary.NONE)
    return Estimate(columns, limit)


def maximise(parent: Parent, x: Array, fixed: Fixed) -> Estimate:
    """The best interior maximum of each row, or else the limit that the search ran into."""
    size = 1 if "sigma" in fixed else max(1, VALUES_AT_A_TIME // max(x.shape[-1], SHORTEST_ROW))
    parts = [_maximise(parent, x[first : first + size], fixed) for first in range(0, len(x), size)]
    params = {name: np.concatenate([part.params[name] for part in parts]) for name in parts[0].params}
    return Estimate(params, np.concatenate([part.limit for part in parts]))
