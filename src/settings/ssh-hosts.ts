/** Finds the hosts that an OpenSSH configuration names, also in the files that it includes. */
import { statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import SSHConfig from 'ssh-config'
import { readUserFile } from '../base/user-file.ts'
import { homeOf, type Environment } from '../base/xdg.ts'
import { listFolder, MAX_SETTINGS_MEGABYTES, type WatchedPaths } from './files.ts'

const WILDCARD = /[*?]/
const LEADING_TILDE = /^~(?=\/)/

/** Returns the machines that one can ssh to by name. Each included file, or its folder, is added to `watched`. */
export function findSshHosts(configText: string, env: Environment, watched: WatchedPaths): string[] {
  // Each included file is read once, so files that include each other do no harm.
  const seenFiles = new Set<string>()

  function hostsInIncludes(patterns: readonly string[]): string[] {
    const files = new Set(patterns.flatMap((pattern) => findIncludedFiles(pattern, env, watched)))
    const newFiles = [...files].filter((file) => !seenFiles.has(file))
    for (const file of newFiles) seenFiles.add(file)
    return newFiles.flatMap((file) => hostsIn(SSHConfig.parse(readUserFile(file, MAX_SETTINGS_MEGABYTES).text)))
  }

  function hostsIn(config: SSHConfig): string[] {
    return [...config].flatMap((line) => {
      const isDirective = 'param' in line
      if (!isDirective) return []
      const keyword = line.param.toLowerCase()
      const values = typeof line.value === 'string' ? line.value.split(/\s+/) : line.value.map(({ val }) => val)
      if (keyword === 'include') return hostsInIncludes(values)

      const ownHosts = keyword === 'host' ? values : []
      // The parser nests the lines that follow a `Host` or `Match` under it, and an `Include` may be among them.
      const nestedHosts = 'config' in line ? hostsIn(line.config) : []
      return [...ownHosts, ...nestedHosts]
    })
  }

  return hostsIn(SSHConfig.parse(configText)).filter(isHostName)
}

/** A `Host` line also has patterns (`*.example`) and negations (`!old`). ssh would take `-x` for an option. */
function isHostName(word: string): boolean {
  return !WILDCARD.test(word) && !word.startsWith('!') && !word.startsWith('-')
}

/** The files that an `Include` names, relative to `~/.ssh`. Wildcards work in the file's name, but not in folders. */
function findIncludedFiles(pattern: string, env: Environment, watched: WatchedPaths): string[] {
  const home = homeOf(env)
  const path = resolve(home, '.ssh', pattern.replace(LEADING_TILDE, home))
  const folder = dirname(path)
  if (WILDCARD.test(pattern)) watched.folders.push(folder)
  else watched.files.push(path)

  const namePattern = globToRegExp(basename(path))
  return listFolder(folder)
    .filter((name) => namePattern.test(name))
    .map((name) => join(folder, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
}

/** Turns `*.conf` into `/^.*\.conf$/`. Only `*` and `?` are wildcards. */
function globToRegExp(glob: string): RegExp {
  const escaped = glob.replace(/[^\w*?]/g, '\\$&')
  const source = escaped.replaceAll('?', '.').replaceAll('*', '.*')
  return new RegExp(`^${source}$`)
}
