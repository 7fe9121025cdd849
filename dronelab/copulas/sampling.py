"""MCMC with emcee (Foreman-Mackey et al. 2013), and the check that it has converged."""

from collections.abc import Callable

import numpy as np

N_WALKERS = 12
BURN_IN = 1 / 3


def sample_posterior(
    errors: Callable[[np.ndarray], np.ndarray],
    start: np.ndarray,
    ranges: np.ndarray,
    n_steps: int,
    seed: int,
) -> np.ndarray:
    """Draws by (step, walker, parameter), for the log-likelihood −(n/2) ln(SSE / n)."""
    import emcee  # slow to import

    low, high = ranges.T

    def log_posterior(walkers: np.ndarray) -> np.ndarray:
        misses = errors(walkers.clip(low, high))
        likelihood = -misses.shape[1] / 2 * np.log(np.mean(misses**2, axis=1))
        return np.where(((low <= walkers) & (walkers <= high)).all(axis=1), likelihood, -np.inf)

    random = np.random.RandomState(seed)
    reach = 0.05 * (np.abs(start) + 0.2)
    box = np.maximum(start - reach, low), np.minimum(start + reach, high)
    walkers = emcee.State(
        random.uniform(*box, (N_WALKERS, len(start))), random_state=random.get_state()
    )
    # Differential evolution, as in MvCAT, mixes faster here than emcee's usual stretch.
    sampler = emcee.EnsembleSampler(
        N_WALKERS, len(start), log_posterior, moves=emcee.moves.DEMove(), vectorize=True
    )
    sampler.run_mcmc(walkers, n_steps)
    return sampler.get_chain(discard=round(BURN_IN * n_steps))


def split_r_hat(chains: np.ndarray) -> np.ndarray:
    """√(variance of all draws / variance within half a chain), near 1 once the walkers agree.

    After Gelman et al. (2013), section 11.4.
    """
    half = len(chains) // 2
    halves = np.concatenate([chains[:half], chains[-half:]], axis=1)
    within = np.maximum(halves.var(axis=0, ddof=1).mean(axis=0), np.finfo(float).tiny)
    between = halves.mean(axis=0).var(axis=0, ddof=1)
    return np.sqrt((half - 1) / half + between / within)
