import { createContext, Script, type Context } from 'node:vm'
import { Failure } from './errors.ts'

const callWork = new Script('work()')
let context: Context | undefined

/**
 * Runs synchronous work that foreign input could make endless, such as a user's regular expression.
 * When the time is up the work stops dead, so it must leave no shared state half changed.
 */
export function withTimeLimit<T>(milliseconds: number, tooSlow: string, work: () => T): T {
  context ??= createContext()
  context.work = work
  try {
    return callWork.runInContext(context, { timeout: milliseconds }) as T
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? new Failure(tooSlow) : error
  } finally {
    context.work = undefined
  }
}
