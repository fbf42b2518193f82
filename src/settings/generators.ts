/** The profiles that come from the machine: its shells, and the hosts in `~/.ssh/config`. */
import { existsSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import SSHConfig from 'ssh-config'
import { causeOf } from '../base/errors.ts'
import { quoteWord } from '../base/shell-words.ts'
import { readUserFile } from '../base/user-file.ts'
import { homeOf, type Environment } from '../base/xdg.ts'
import { listFolder } from './files.ts'
import { generatedGuid } from './guid.ts'
import { Json, type Diagnostic } from './json.ts'
import { findProgram } from './programs.ts'

/** What the generated profiles rest on, for whoever watches for changes. */
export interface Inputs {
  readonly files: string[]
  readonly folders: string[]
}

interface Generator {
  readonly source: string
  file(env: Environment): string
  /** It adds to `inputs` each other file or folder that it reads. */
  profiles(text: string, env: Environment, inputs: Inputs): { name: string; commandline: string }[]
}

const NO_SHELLS = /^(tmux|screen|wtx|nologin|false|rbash|git-shell|zsh-.*)$/

/** The files that an `Include` names. Only its last part may have wildcards. */
function includedBy(pattern: string, env: Environment, inputs: Inputs): string[] {
  const path = resolve(homeOf(env), '.ssh', pattern.replace(/^~(?=\/)/, homeOf(env)))
  const source = basename(path)
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*')
  if (/[*?]/.test(pattern)) inputs.folders.push(dirname(path))
  else inputs.files.push(path)
  const glob = new RegExp(`^${source}$`)
  return listFolder(dirname(path))
    .filter((name) => glob.test(name))
    .map((name) => join(dirname(path), name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
}

/** `seen` has the files that have been read, so that each is read once. */
function hostsIn(text: string, env: Environment, inputs: Inputs, seen = new Set<string>()): string[] {
  const read = (lines: SSHConfig): string[] =>
    [...lines].flatMap((line) => {
      if (!('param' in line)) return []
      const values = typeof line.value === 'string' ? line.value.split(/\s+/) : line.value.map(({ val }) => val)
      if (!/^include$/i.test(line.param))
        return [...(/^host$/i.test(line.param) ? values : []), ...('config' in line ? read(line.config) : [])]
      const files = values
        .flatMap((pattern) => includedBy(pattern, env, inputs))
        .filter((file) => seen.size < seen.add(file).size)
      return files.flatMap((file) => hostsIn(readUserFile(file, 4).text, env, inputs, seen))
    })
  return read(SSHConfig.parse(text))
}

const GENERATORS: readonly Generator[] = [
  {
    source: 'wtx.Shells',
    file: () => '/etc/shells',
    profiles: (text, env) =>
      text
        .split('\n')
        .map((line) => line.trim())
        .filter((path) => path.startsWith('/') && !NO_SHELLS.test(basename(path)) && findProgram(path, env))
        .map((path) => ({ name: basename(path), commandline: quoteWord(path) })),
  },
  {
    source: 'Windows.Terminal.SSH',
    file: (env) => join(homeOf(env), '.ssh', 'config'),
    profiles: (text, env, inputs) =>
      hostsIn(text, env, inputs)
        .filter((host) => !/^[-!]|[*?]/.test(host))
        .map((host) => ({ name: `SSH - ${host}`, commandline: `ssh ${quoteWord(host)}` })),
  },
]

/** Each generator's profiles, in the shape of a fragment. */
export function generateProfiles(
  env: Environment,
  disabled: readonly string[],
  diagnostics: Diagnostic[],
  inputs: Inputs,
): { source: string; root: Json }[] {
  return GENERATORS.flatMap(({ source, ...generator }) => {
    const file = generator.file(env)
    inputs.files.push(file)
    if (disabled.includes(source) || !existsSync(file)) return []
    try {
      const all = generator.profiles(readUserFile(file, 4).text, env, inputs)
      const named = new Set<string>()
      const profiles = all
        .filter(({ name }) => named.size < named.add(name).size)
        .map((profile) => ({ ...profile, guid: generatedGuid(profile.name) }))
      return { source, root: Json.of(file, { profiles }, diagnostics) }
    } catch (error) {
      diagnostics.push({ level: 'warning', file, message: `gives no profiles: ${causeOf(error)}` })
      return []
    }
  })
}
