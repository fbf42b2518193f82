/** Parsers that take time to load. Each is loaded when a file first needs it. */
/* eslint-disable @typescript-eslint/no-require-imports -- Only `require` loads on demand without a promise. */
import type * as Marked from 'marked'
import type * as Toml from 'smol-toml'
import type * as Yaml from 'yaml'

/** Calls `load` the first time, and gives the same result ever after. */
export function once<T>(load: () => T): () => T {
  let loaded: T | undefined
  return () => {
    loaded ??= load()
    return loaded
  }
}

export const loadMarked = once(() => require('marked') as typeof Marked)
export const loadToml = once(() => require('smol-toml') as typeof Toml)
export const loadYaml = once(() => require('yaml') as typeof Yaml)
