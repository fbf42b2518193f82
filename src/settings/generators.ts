/**
 * Generates profiles from what is on the machine: the shells in `/etc/shells`, and the hosts in `~/.ssh/config`.
 * A profile is a named set of settings for a new pane, such as the program that it runs.
 */
import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { causeOf } from '../base/errors.ts'
import { quoteWord } from '../base/shell-words.ts'
import { readUserFile } from '../base/user-file.ts'
import { homeOf, type Environment } from '../base/xdg.ts'
import type { Diagnostic } from './diagnostics.ts'
import { MAX_SETTINGS_MEGABYTES, type WatchedPaths } from './files.ts'
import { guidOfGeneratedProfile } from './guid.ts'
import { LocatedJson } from './json.ts'
import type { Fragment } from './profile-layers.ts'
import { findProgram } from './programs.ts'
import { findSshHosts } from './ssh-hosts.ts'

interface GeneratedProfile {
  readonly name: string
  readonly commandline: string
}

interface ProfileGenerator {
  /** The generator's name, as a profile's `source` and `disabledProfileSources` have it. */
  readonly source: string
  /** The file that the generator reads. */
  inputFile(env: Environment): string
  /** Makes profiles from that file's text, and adds to `watched` any other file or folder that it reads. */
  generate(text: string, env: Environment, watched: WatchedPaths): GeneratedProfile[]
}

/** `/etc/shells` also lists multiplexers, restricted shells and second names for zsh, which get no profile. */
const UNWANTED_SHELL = /^(tmux|screen|wtx|nologin|false|rbash|git-shell|zsh-.*)$/

const GENERATORS: readonly ProfileGenerator[] = [
  {
    source: 'wtx.Shells',
    inputFile: () => '/etc/shells',
    generate: (text, env) =>
      text
        .split('\n')
        .map((line) => line.trim())
        .filter((path) => path.startsWith('/') && !UNWANTED_SHELL.test(basename(path)) && findProgram(path, env))
        .map((path) => ({ name: basename(path), commandline: quoteWord(path) })),
  },
  {
    source: 'Windows.Terminal.SSH',
    inputFile: (env) => join(homeOf(env), '.ssh', 'config'),
    generate: (text, env, watched) =>
      findSshHosts(text, env, watched).map((host) => ({
        name: `SSH - ${host}`,
        commandline: `ssh ${quoteWord(host)}`,
      })),
  },
]

/**
 * Runs each generator that is not disabled. It returns their profiles in the form of settings fragments, and the paths
 * that those depend on. A fragment holds settings that come from neither wtx's defaults nor the user's file.
 * A generator that fails adds a warning to `diagnostics`.
 */
export function generateProfiles(
  env: Environment,
  disabledSources: readonly string[],
  diagnostics: Diagnostic[],
): { fragments: Fragment[]; watched: WatchedPaths } {
  const fragments: Fragment[] = []
  const watched: WatchedPaths = { files: [], folders: [] }
  for (const generator of GENERATORS) {
    const { source } = generator
    const file = generator.inputFile(env)
    watched.files.push(file)
    if (disabledSources.includes(source) || !existsSync(file)) continue

    let text: string | undefined
    try {
      text = readUserFile(file, MAX_SETTINGS_MEGABYTES).text
      const generated = withDistinctNames(generator.generate(text, env, watched))
      const profiles = generated.map((profile) => ({ ...profile, guid: guidOfGeneratedProfile(profile.name) }))
      fragments.push({ source, root: LocatedJson.fromValue(file, { profiles }, diagnostics) })
    } catch (error) {
      // An error from reading the file has the file's name in its message.
      const messageNamesFile = text === undefined
      diagnostics.push({ level: 'warning', file, message: `gives no profiles: ${causeOf(error)}`, messageNamesFile })
    }
  }
  return { fragments, watched }
}

/** Keeps the first profile of each name, so that `/bin/bash` and `/usr/bin/bash` give one. */
function withDistinctNames(profiles: readonly GeneratedProfile[]): GeneratedProfile[] {
  const byName = new Map<string, GeneratedProfile>()
  for (const profile of profiles) {
    if (!byName.has(profile.name)) byName.set(profile.name, profile)
  }
  return [...byName.values()]
}
