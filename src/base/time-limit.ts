import { createContext, Script, type Context } from 'node:vm'
import { Failure } from './errors.ts'

const callWork = new Script('work()')
const MOST_TRIES = 4
let context: Context | undefined

/**
 * Runs synchronous work that foreign input could make endless, such as a user's regular expression.
 * When the time is up the work stops dead, and may be started again, so it must leave no shared state half changed.
 */
export function withTimeLimit<T>(milliseconds: number, tooSlow: string, work: () => T): T {
  context ??= createContext()
  context.work = work
  try {
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const before = process.cpuUsage()
      try {
        return callWork.runInContext(context, { timeout: milliseconds }) as T
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
      }
      // On a busy machine the time can pass while the work is not running at all.
      if (process.cpuUsage(before).user / 1000 > milliseconds * 0.8) break
    }
    throw new Failure(tooSlow)
  } finally {
    context.work = undefined
  }
}
