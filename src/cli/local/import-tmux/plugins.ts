/**
 * Knows the tmux plugins whose job wtx does, and their `@` options. Each is `carried` over into the settings, is
 * `notNeeded` in wtx, or is left out by throwing a `Failure`.
 */
import { basename } from 'node:path'
import { Failure } from '../../../base/errors.ts'
import { bindNavigationKeys } from './navigation.ts'
import type { ImportPlan, Outcome } from './plan.ts'

/** The plugins that wtx has no need of, each with the start of its options' names. */
const OPTION_PREFIX_BY_PLUGIN = new Map([
  ['tpm', '@tpm'],
  ['tmux-sensible', '@sensible'],
  ['tmux-resurrect', '@resurrect'],
  ['tmux-continuum', '@continuum'],
  ['tmux-yank', '@yank'],
  ['tmux-prefix-highlight', '@prefix_highlight'],
  ['tmux-better-mouse-mode', '@scroll'],
])

/** Converts a plugin, which is written as in `@plugin`: `tmux-plugins/tmux-yank#v2`, or an address. */
export function convertPlugin(written: string, plan: ImportPlan): Outcome {
  const name = basename(written.replace(/#.*/, ''), '.git')
  if (OPTION_PREFIX_BY_PLUGIN.has(name)) return 'notNeeded'
  if (name !== 'vim-tmux-navigator') throw new Failure(`wtx does not have the plugin ${written}`)
  bindNavigationKeys(plan)
  return 'carried'
}

/** Converts a `run-shell` outside a binding, if it starts a known plugin, as `run ~/.tmux/plugins/tpm/tpm` does. */
export function convertRunShell(script: string, plan: ImportPlan): Outcome {
  const plugins = [...OPTION_PREFIX_BY_PLUGIN.keys(), 'vim-tmux-navigator']
  // Only a script that is one path, with no arguments, can be a plugin's start.
  const folders = /^\S+$/.test(script.trim()) ? script.split('/').slice(0, -1) : []
  const plugin = plugins.find((name) => folders.includes(name))
  if (!plugin) throw new Failure('it runs a script when tmux starts, and the import runs nothing')
  return convertPlugin(plugin, plan)
}

/** Converts an `@` option that no format of the config uses, and that is therefore taken to be a plugin's. */
export function convertPluginOption(name: string, value: string, plan: ImportPlan): Outcome {
  if (name === '@continuum-restore' && value === 'on') {
    plan.globals.set('firstWindowPreference', 'persistedLayoutAndContent')
    return 'carried'
  }
  if ([...OPTION_PREFIX_BY_PLUGIN.values()].some((prefix) => name.startsWith(prefix))) return 'notNeeded'
  throw new Failure(`${name} is an option of a plugin or a theme that wtx does not have`)
}
