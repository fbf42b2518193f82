/** Stops synchronous work that takes too long. Node can do that only to a script, so the work is called from one. */
import { createContext, Script, type Context } from 'node:vm'
import { Failure } from './errors.ts'

const MAX_ATTEMPTS = 4
/** Work that timed out gets no further attempt if it had the processor for more than this share of its time limit. */
const FAIR_CPU_SHARE = 0.8
const MICROSECONDS_PER_MS = 1000

const CALL_WORK = new Script('work()')
/** The global variables of that script. They are slow to create, so every call shares them. */
let scriptGlobals: Context | undefined

const isTimeout = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'

/**
 * Runs work that a user's input could make endless, such as matching their regular expression, and returns its result.
 * When the time is up, it throws a `Failure` with `tooSlowMessage`.
 *
 * The work is stopped wherever it is, and may be started again, so it must not change any shared state.
 */
export function withTimeLimit<T>(limitMs: number, tooSlowMessage: string, work: () => T): T {
  scriptGlobals ??= createContext()
  scriptGlobals.work = work
  try {
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const cpuAtStart = process.cpuUsage()
      try {
        return CALL_WORK.runInContext(scriptGlobals, { timeout: limitMs }) as T
      } catch (error) {
        if (!isTimeout(error)) throw error
      }
      // On a busy machine the time can pass while the work is not running at all. It then gets another attempt.
      const cpuMs = process.cpuUsage(cpuAtStart).user / MICROSECONDS_PER_MS
      if (cpuMs > limitMs * FAIR_CPU_SHARE) break
    }
    throw new Failure(tooSlowMessage)
  } finally {
    scriptGlobals.work = undefined
  }
}
