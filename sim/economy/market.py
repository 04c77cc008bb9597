"""The Koijen-Nijman-Werker model of interest rates, inflation and stocks, discretised exactly."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, solve_discrete_lyapunov

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.spec.economy import MarketSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting

RETURNS = ("inflation", "short_rate", "stock_return", "bond_return")
BOND_MATURITY = 5
START_MATURITIES = (2, 5)


@dataclass(frozen=True)
class Step:
    """(next factors, log returns) = constant + transition @ factors + N(0, covariance)."""

    constant: Floats
    transition: Floats
    covariance: Floats


@dataclass(frozen=True)
class Market:
    spec: MarketSpec

    def __post_init__(self) -> None:
        for matrix in (np.array(self.spec.mean_reversion), self._pricing_reversion):
            if np.linalg.eigvals(matrix).real.min() <= 0:
                raise UserError(
                    "The term factors of economy.market must revert to their mean: "
                    "mean_reversion, and its sum with risk_price_slopes, need positive eigenvalues."
                )

    @property
    def _pricing_reversion(self) -> Floats:
        return np.asarray(np.add(self.spec.mean_reversion, self.spec.risk_price_slopes))

    def bond_coefficients(self, maturity: float) -> tuple[float, Floats]:
        """A and B of a zero bond's log price A + B @ factors."""
        # B' = -M'B - delta 1R is linear in (B, 1), so one block exponential gives both B and
        # the integral of (B, 1)(B, 1)', of which A is a linear function.
        drift = np.zeros((3, 3))
        drift[:2] = -np.column_stack([self._pricing_reversion.T, self.spec.short_rate_slopes])
        growth, moments = _van_loan(drift, np.diag([0.0, 0.0, 1.0]), maturity)
        intercept = (
            np.trace(moments[:2, :2]) / 2
            - np.dot(self.spec.risk_price_level, moments[:2, 2])
            - self.spec.short_rate_level * maturity
        )
        return float(intercept), growth[:2, 2]

    def ultimate_forward_rate(self) -> float:
        """The limit of the forward rate, annually compounded."""
        slopes = -np.linalg.solve(self._pricing_reversion.T, self.spec.short_rate_slopes)
        premium = np.dot(self.spec.risk_price_level, slopes) - slopes @ slopes / 2
        return float(np.expm1(self.spec.short_rate_level + premium))

    def start_factors(self) -> Floats:
        """The state that gives the spec's 2- and 5-year yields, else the long-run mean."""
        if self.spec.start_yields is None:
            return np.zeros(2)
        intercepts, slopes = zip(*map(self.bond_coefficients, START_MATURITIES), strict=True)
        log_prices = -np.multiply(START_MATURITIES, self.spec.start_yields)
        if np.linalg.matrix_rank(slopes, rtol=1e-6) < len(START_MATURITIES):
            raise UserError(
                "With these economy.market parameters, two yields do not determine the two term "
                "factors. Change short_rate_slopes, or use "
                f"{setting('economy.market.start_yields', 'unset')}."
            )
        return np.linalg.solve(np.array(slopes), log_prices - intercepts)

    def step(self, years: float = 1.0) -> Step:
        constant, slopes, volatility = self._dynamics()
        size = len(constant)
        drift, diffusion = np.zeros((2, size + 1, size + 1))
        drift[:size, :2], drift[:size, size] = slopes, constant
        diffusion[:size, :size] = volatility @ volatility.T
        growth, covariance = _van_loan(drift, diffusion, years)
        return Step(growth[:size, size], growth[:size, :2], covariance[:size, :size])

    def long_run_statistics(self) -> dict[str, tuple[float, float]]:
        """The geometric mean and the standard deviation of each simple annual return."""
        step = self.step()
        factors = solve_discrete_lyapunov(step.transition[:2], step.covariance[:2, :2])
        variances = np.diag(step.transition @ factors @ step.transition.T + step.covariance)[2:]
        means = step.constant[2:]
        deviations = np.sqrt(np.expm1(variances)) * np.exp(means + variances / 2)
        pairs = zip(np.expm1(means).tolist(), deviations.tolist(), strict=True)
        return dict(zip(RETURNS, pairs, strict=True))

    def _dynamics(self) -> tuple[Floats, Floats, Floats]:
        """d(factors, log prices) = (constant + slopes @ factors) dt + volatility @ dW."""
        spec = self.spec
        _, bond = self.bond_coefficients(BOND_MATURITY)
        rate, rate_slopes = spec.short_rate_level, np.array(spec.short_rate_slopes)
        prices = np.array(
            [[*spec.inflation_volatility, 0], [0, 0, 0, 0], spec.stock_volatility, [*bond, 0, 0]]
        )
        expected = np.array(
            [
                spec.inflation_level,
                rate,
                rate + spec.equity_premium,
                rate + bond @ spec.risk_price_level,
            ]
        )
        slopes = [
            *-np.array(spec.mean_reversion),
            spec.inflation_slopes,
            rate_slopes,
            rate_slopes,
            rate_slopes + bond @ np.array(spec.risk_price_slopes),
        ]
        constant = np.concatenate([[0, 0], expected - np.sum(prices**2, axis=1) / 2])
        return constant, np.array(slopes), np.vstack([np.eye(2, 4), prices])


def simulate_market(
    step: Step, start: Floats, term_shocks: Floats, others: Floats
) -> tuple[Floats, Floats]:
    """Factors on 1 January [2, year + 1, trajectory] and log returns [4, year, trajectory].

    `term_shocks` [2, year, trajectory] are the factors' standardised innovations, correlated as
    the step has them. `others` are four more standard normals, independent of everything.
    """
    # A return that is certain, or that follows from the others, makes the covariance singular.
    root = np.linalg.cholesky(step.covariance + np.diag(1e-10 * np.diag(step.covariance) + 1e-24))
    whiten = np.linalg.solve(root[:2, :2], np.diag(np.sqrt(np.diag(step.covariance)[:2])))
    independent = np.concatenate([np.tensordot(whiten, term_shocks, axes=1), others])
    moves = step.constant[:, None, None] + np.tensordot(root, independent, axes=1)
    factors = np.empty((2, moves.shape[1] + 1, moves.shape[2]))
    factors[:, 0] = start[:, None]
    for year in range(moves.shape[1]):
        factors[:, year + 1] = step.transition[:2] @ factors[:, year] + moves[:2, year]
    return factors, np.tensordot(step.transition[2:], factors[:, :-1], axes=1) + moves[2:]


def _van_loan(drift: Floats, diffusion: Floats, time: float) -> tuple[Floats, Floats]:
    """exp(drift t), and the integral of exp(drift s) diffusion exp(drift s)' from 0 to t."""
    # Short steps are doubled up, as the block's inverse exponential overflows the precision.
    doublings = max(int(np.ceil(np.log2(time))), 0)
    size = len(drift)
    block = np.block([[-drift, diffusion], [np.zeros_like(drift), drift.T]])
    exponential = expm(block * time / 2**doublings)
    growth = exponential[size:, size:].T
    integral = growth @ exponential[:size, size:]
    for _ in range(doublings):
        growth, integral = growth @ growth, integral + growth @ integral @ growth.T
    return growth, integral
