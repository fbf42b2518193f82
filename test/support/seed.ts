/** Runs before each test file, and makes property tests repeat exactly. Set SEED to explore other inputs. */
import fc from 'fast-check'

const DEFAULT_SEED = 20_261_221

export const SEED = Number(process.env.SEED ?? DEFAULT_SEED)

fc.configureGlobal({ seed: SEED })
