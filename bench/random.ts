/** Random choices that repeat exactly for the same seed. */

// The constants of the Park–Miller "minimal standard" generator.
const MULTIPLIER = 48_271
const MODULUS = 2 ** 31 - 1

export interface SeededRandom {
  /** A whole number from 0 up to, but not including, `limit`. */
  random(limit: number): number
  /** One of the items. */
  pick<Item>(items: ArrayLike<Item>): Item
}

export function seededRandom(seed: number): SeededRandom {
  let state = seed
  function random(limit: number): number {
    state = (state * MULTIPLIER) % MODULUS
    return state % limit
  }
  return { random, pick: (items) => items[random(items.length)]! }
}
