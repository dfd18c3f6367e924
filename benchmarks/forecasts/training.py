"""Fit one network, so that its futures score well by the continuous ranked probability score (CRPS).

The CRPS is the weighted interval score with every level, and is least for a calibrated forecast. It is taken of each
week, of the changes between weeks, and of the highest week and the total, so that whole futures are right too.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from benchmarks.forecasts.examples import Examples
from engine.arrays import Array
from engine.inference.forecast import with_counting_noise
from engine.inference.pooled import network
from engine.inference.pooled.features import WEEKS_AHEAD
from engine.inference.pooled.network import LUCKS, SPLINES, USUAL_MOVE, Network

# These were chosen by the scores on seasons and on places that were left out. A few seasons are little to learn
# from, so the networks are small, see their numbers through noise, and are pulled toward zero.
STEPS = 1500
_WIDTH = 48
_EXAMPLES_A_STEP = 128
_FUTURES = 8  # of each example in a step
_LEARNING_RATE = 0.01
_BLUR = 0.3  # in standard deviations of each number
_DECAY = 0.2
_PLAIN_DECAY = 0.7  # of the linear terms
_LARGEST_GRADIENT = 3.0
_NOISE_ROWS = 20_000  # drawn once, since drawing in every step would take longer than the step
_FIRST_WEEKS = 4  # which count in full, and also on a scale nearer to counts
_SEASON_WEEKS = (10, 24)  # over which the highest week and the total are scored
_LATER = np.arange(WEEKS_AHEAD) - _FIRST_WEEKS
_ATTENTION = np.where(_LATER < 0, 1, 0.25 * np.exp(-_LATER / 12))  # to each week: it halves every two months


class _Data(NamedTuple):
    numbers: jax.Array  # standardised
    guides: jax.Array
    levels: jax.Array
    catching_up: jax.Array
    observed: jax.Array  # 0 where unknown
    known: jax.Array


class _Noise(NamedTuple):
    """A row a future."""

    luck: jax.Array
    scatter: jax.Array
    counting: jax.Array


def _first_network(numbers: int, guides: int, generator: np.random.Generator) -> Network:
    """It starts as a random walk around half of the recent growth."""

    def matrix(rows: int, columns: int, size: float) -> Array:
        return generator.normal(0, size / np.sqrt(rows), (rows, columns))

    waves = np.arange(LUCKS - 1)[:, None]
    first = Network(
        numbers_to_state=matrix(numbers, _WIDTH, 1),
        state_offset=np.zeros(_WIDTH),
        state_to_mixed=matrix(_WIDTH, _WIDTH, 1),
        luck_to_mixed=matrix(LUCKS, _WIDTH, 0.7),
        mixed_offset=np.zeros(_WIDTH),
        mixed_to_weights=matrix(_WIDTH, SPLINES + guides, 0.1),
        weights_offset=0.5 * (np.arange(SPLINES + guides) == SPLINES),
        numbers_to_weights=np.zeros((numbers, SPLINES + guides)),
        luck_to_splines=0.7 * np.cos(np.pi * waves * np.linspace(0, 1, SPLINES)) / (1 + waves),
        state_to_spreads=matrix(_WIDTH, 3, 0.05),
        numbers_to_spreads=np.zeros((numbers, 3)),
        spreads_offset=np.zeros(3),
    )
    return jax.tree.map(lambda each: jnp.asarray(each, jnp.float32), first)


def _crps(drawn: jax.Array, observed: jax.Array) -> jax.Array:
    """E|X − y| − E|X − X′| / 2, without bias. The futures are along the second axis of `drawn`."""
    between = sum(jnp.abs(drawn - jnp.roll(drawn, shift, axis=1)).mean(axis=1) for shift in (1, 2)) / 2
    return jnp.abs(drawn - observed[:, None]).mean(axis=1) - between / 2


def _reported(fitting: Network, data: _Data, noise: _Noise, blur: jax.Array) -> jax.Array:
    curves = network.draw_curves(fitting, data.numbers, data.guides, noise.luck, jnp, blur)
    means = network.mean_counts(data.levels[:, None, None] + curves.changes, jnp)
    means *= jnp.exp(curves.scatter[:, None, None] * noise.scatter)
    means *= jnp.where(jnp.arange(WEEKS_AHEAD) == 0, data.catching_up[:, None, None], 1)
    counts = with_counting_noise(means, noise.counting, jnp)
    # Rounding has no slope, so the slope of the unrounded counts stands in for it.
    return counts + jax.lax.stop_gradient(jnp.round(counts) - counts)


def _loss(fitting: Network, data: _Data, noise: _Noise, blur: jax.Array) -> jax.Array:
    counts = _reported(fitting, data, noise, blur)
    logs = jnp.log1p(counts)
    seen = jnp.log1p(data.observed)
    of_weeks = _crps(logs, seen) * data.known * _ATTENTION / USUAL_MOVE**0.6
    of_changes = _crps(jnp.diff(logs), jnp.diff(seen)) * data.known[:, 1:] * data.known[:, :-1] * _ATTENTION[1:]
    roots = _crps(jnp.sqrt(counts[..., :_FIRST_WEEKS] + 1), jnp.sqrt(data.observed[:, :_FIRST_WEEKS] + 1))
    of_roots = 3.5 * roots * data.known[:, :_FIRST_WEEKS] / jnp.exp(data.levels[:, None] / 2)
    loss = of_weeks.sum(axis=1) + of_changes.sum(axis=1) / 2 + of_roots.sum(axis=1)
    for weeks in _SEASON_WEEKS:
        known = data.known[:, :weeks]
        drawn = counts[..., :weeks] * known[:, None]
        observed = data.observed[:, :weeks] * known
        of_highest = _crps(jnp.log1p(drawn.max(axis=-1)), jnp.log1p(observed.max(axis=-1)))
        of_total = _crps(jnp.log1p(drawn.sum(axis=-1)), jnp.log1p(observed.sum(axis=-1)))
        loss += (known.mean(axis=1) > 0.4) * (0.7 * of_highest + 0.4 * of_total)
    return loss.mean()


def _optimiser(steps: int) -> optax.GradientTransformation:
    def only(*names: str) -> Network:
        return Network(*(np.bool_(name in names) for name in Network._fields))

    schedule = optax.warmup_cosine_decay_schedule(0, _LEARNING_RATE, steps // 30, steps, _LEARNING_RATE / 50)
    return optax.chain(
        optax.clip_by_global_norm(_LARGEST_GRADIENT),
        optax.scale_by_adam(),
        optax.add_decayed_weights(
            _DECAY, only("numbers_to_state", "state_to_mixed", "mixed_to_weights", "state_to_spreads")
        ),
        optax.add_decayed_weights(_PLAIN_DECAY, only("numbers_to_weights", "numbers_to_spreads")),
        optax.scale_by_learning_rate(schedule),
    )


@partial(jax.jit, static_argnames="steps")
def _descend(first: Network, data: _Data, noise: _Noise, picks: jax.Array, key: jax.Array, steps: int) -> Network:
    optimiser = _optimiser(steps)
    rows = _EXAMPLES_A_STEP * _FUTURES

    def step(
        carried: tuple[Network, optax.OptState], given: tuple[jax.Array, jax.Array]
    ) -> tuple[tuple[Network, optax.OptState], None]:
        fitting, state = carried
        picked, own_key = given
        blur_key, noise_key = jax.random.split(own_key)
        start = jax.random.randint(noise_key, (), 0, _NOISE_ROWS - rows)
        own_noise = _Noise(
            *(jax.lax.dynamic_slice_in_dim(each, start, rows).reshape(len(picked), _FUTURES, -1) for each in noise)
        )
        batch = _Data(*(each[picked] for each in data))
        blur = _BLUR * jax.random.normal(blur_key, batch.numbers.shape)
        updates, state = optimiser.update(jax.grad(_loss)(fitting, batch, own_noise, blur), state, fitting)
        return (jax.tree.map(jnp.add, fitting, updates), state), None

    (last, _), _ = jax.lax.scan(step, (first, optimiser.init(first)), (picks, jax.random.split(key, steps)))
    return last


def fit_network(examples: Examples, numbers: Array, usable: Array, steps: int, seed: int) -> Network:
    """`numbers` are the examples' own, standardised. `usable` marks the weeks ahead that may be learnt from."""
    generator = np.random.default_rng(seed)
    known = np.isfinite(examples.observed) & usable
    weights = examples.weights * known[:, :_FIRST_WEEKS].any(axis=1)
    picks = generator.choice(len(weights), (steps, _EXAMPLES_A_STEP), p=weights / weights.sum())
    observed = np.where(known, examples.observed, 0)
    data = _Data(numbers, examples.guides, examples.levels, examples.catching_up, observed, known)
    scatter = generator.standard_t(network.SCATTER_FREEDOM, (_NOISE_ROWS, WEEKS_AHEAD))
    noise = _Noise(
        luck=generator.standard_normal((_NOISE_ROWS, LUCKS)),
        scatter=scatter.clip(-network.WILDEST_SCATTER, network.WILDEST_SCATTER),
        counting=generator.standard_normal((_NOISE_ROWS, WEEKS_AHEAD)),
    )
    data, noise = jax.tree.map(lambda each: jnp.asarray(each, jnp.float32), (data, noise))
    first = _first_network(numbers.shape[1], examples.guides.shape[1], generator)
    return Network(*map(np.asarray, _descend(first, data, noise, picks, jax.random.key(seed), steps)))
