/**
 * Follows which hooks have led to what is being done, so that no hook is set off by its own doing.
 * Inside the daemon that knowledge travels with the asynchronous work. Outside it travels in a variable.
 */
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Environment } from '../base/xdg.ts'

/** The ids of the hooks that have led to something. */
export type HookIds = readonly string[]

/** A hook's shell command has this variable, and so has any wtx that it runs. */
const HOOKS_VARIABLE = 'WTX_HOOKS'

export const joinHookIds = (...lists: HookIds[]): HookIds => [...new Set(lists.flat())]

export const hookIdsIn = (env: Environment): HookIds => env[HOOKS_VARIABLE]?.match(/\w+/g) ?? []

/** A pane must not inherit the variable, or all that its user did there would count as the hook's doing. */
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

  /** Counts whatever the work does, until it has ended, as the doing of these hooks. */
  during<Result>(hookIds: HookIds, work: () => Promise<Result>): Promise<Result> {
    if (hookIds.length === 0) return work()
    const store = { hookIds }
    this.runningCount++
    return this.storage.run(store, work).finally(() => {
      // A pty or a timer that the work has made keeps the store for good.
      store.hookIds = []
      this.runningCount--
      // While the storage is in use, every promise in the process is slower.
      if (this.runningCount === 0) this.storage.disable()
    })
  }
}
