/** Carries out `wtx import-tmux`. */
import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { Failure } from '../../../base/errors.ts'
import { formatDiagnostic } from '../../../settings/diagnostics.ts'
import { SettingsEdit } from '../../../settings/edit.ts'
import { backUp, ensureSettingsFile, settingsFile } from '../../../settings/files.ts'
import { loadSettings } from '../../../settings/settings.ts'
import { visible } from '../../../text/visible.ts'
import { configPaths, noteImportIsKnown } from '../../../tmux/config-files.ts'
import type { Invocation } from '../define.ts'
import { convertConfigs, prefixAfter } from './convert.ts'
import { mergePlan, noteReplacedBindings } from './merge.ts'
import { describeChanges, describeImport } from './report.ts'

/** Lists tmux's config files that exist, since tmux reads them all. Two that are symlinks to one file count once. */
function findConfigs({ env }: Invocation): string[] {
  const candidates = configPaths(env)
  const existing = candidates.filter((path) => existsSync(path))
  if (existing.length === 0) throw new Failure(`there is no ${candidates.join(' or ')}; name the file to import`)
  const realPaths = existing.map((path) => realpathSync(path))
  return existing.filter((_, index) => realPaths.indexOf(realPaths[index]!) === index)
}

/** Merges tmux's config into the user's settings. `name` is the file to import; without it, tmux's usual files are. */
export async function importTmux(
  invocation: Invocation,
  name: string | undefined,
  { dryRun }: { dryRun: boolean },
): Promise<void> {
  const { env, catalog, cwd = '/', print } = invocation
  const paths = name === undefined ? findConfigs(invocation) : [resolve(cwd, name)]
  const file = settingsFile(env)
  const current = loadSettings(file, env, catalog)
  const error = current.diagnostics.find(({ level }) => level === 'error')
  if (error) throw new Failure(`${formatDiagnostic(error)}; nothing was imported`)

  const defaults = loadSettings(undefined, env, catalog)
  const plan = convertConfigs(paths, env, current, defaults)
  const prefix = prefixAfter(plan, current)
  const userBindings = current.keymap.bindings.filter((binding) => binding.file === file)
  noteReplacedBindings(plan, prefix, userBindings, catalog)
  if (dryRun) return print(`${describeChanges(plan)}${describeImport(plan)}Nothing was written.\n`)

  const hadFile = existsSync(file)
  const edit = new SettingsEdit(ensureSettingsFile(env))
  let ending = `${visible(file)} needs no change.\n`
  // `mergePlan` puts the plan into `edit`, and returns whether that has changed anything.
  if (mergePlan(plan, prefix, edit, defaults.defaultProfile)) {
    const backup = hadFile ? ` The old settings are in ${visible(backUp(file))}` : ''
    edit.save()
    ending = `Imported to ${visible(file)}${backup && '.'}${backup}\n`
  }
  print(describeImport(plan) + ending)
  // The user has found this command, so wtx need never suggest it.
  await noteImportIsKnown(env)
}
