/**
 * Tracks which hooks caused the work in progress, so that a hook never triggers itself. For example, a hook on
 * `tabOpened` that opens a tab is not run for that tab.
 *
 * Inside the daemon, an `AsyncLocalStorage` carries the hooks' ids through asynchronous calls. A program that a hook
 * starts gets them in the variable `WTX_HOOKS`, and any wtx that it runs sends them back.
 */
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Environment } from '../base/xdg.ts'

/** The ids of the hooks that have led to something. */
export type HookIds = readonly string[]

/** A hook's shell command has this variable, and so has any wtx that it runs. */
const HOOKS_VARIABLE = 'WTX_HOOKS'

export const joinHookIds = (...lists: HookIds[]): HookIds => [...new Set(lists.flat())]

export const hookIdsIn = (env: Environment): HookIds => env[HOOKS_VARIABLE]?.match(/\w+/g) ?? []

/** Removes `WTX_HOOKS`. If a pane inherited it, all that its user did there would count as caused by the hook. */
export function withoutHookIds(env: Environment): Environment {
  if (env[HOOKS_VARIABLE] === undefined) return env
  return Object.fromEntries(Object.entries(env).filter(([name]) => name !== HOOKS_VARIABLE))
}

export class Causes {
  private readonly storage = new AsyncLocalStorage<{ hookIds: HookIds }>()
  private runningCount = 0

  get current(): HookIds {
    return this.storage.getStore()?.hookIds ?? []
  }

  /** The variables that pass the current causes on to a program. */
  get variables(): Environment {
    return this.current.length > 0 ? { [HOOKS_VARIABLE]: this.current.join() } : {}
  }

  /** Runs `work`. Until it has ended, whatever it does counts as caused by these hooks. */
  during<Result>(hookIds: HookIds, work: () => Promise<Result>): Promise<Result> {
    if (hookIds.length === 0) return work()
    const store = { hookIds }
    this.runningCount++
    return this.storage.run(store, work).finally(() => {
      // A pty or a timer that the work has made goes on seeing this store. Empty it, or their later events would count
      // as caused by the hooks.
      store.hookIds = []
      this.runningCount--
      // While the storage is in use, every promise in the process is slower.
      if (this.runningCount === 0) this.storage.disable()
    })
  }
}
