/** Which profile a new pane takes, and what that profile runs. */
import { didYouMean, Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { settingsFolder } from './files.ts'
import { normalGuid } from './guid.ts'
import type { Profile } from './profile-layers.ts'
import { argvOf, expandPath, expandVariables, findProgram } from './programs.ts'
import type { Settings } from './settings.ts'

/** Hidden profiles count too. Of two with one name, the first. */
export function findProfile(profiles: readonly Profile[], key: string): Profile | undefined {
  const guid = normalGuid(key)
  return profiles.find((profile) => profile.guid === guid) ?? profiles.find(({ name }) => name === key)
}

export interface ProfileLaunch {
  /** Absent for the user's shell. */
  readonly argv?: string[]
  readonly cwd?: string
  readonly env: Environment
}

export function launchOf(
  { commandline, startingDirectory, environment = {} }: Profile,
  callerEnv: Environment,
): ProfileLaunch {
  const folder = settingsFolder(callerEnv)
  const base = { ...callerEnv, WT_SETTINGS_DIR: folder, WTX_SETTINGS_DIR: folder }
  const own = Object.entries(environment).map(([name, value]) => [name, expandVariables(value, base)])
  const env = { ...base, ...Object.fromEntries(own) } as Environment
  const argv = commandline ? argvOf(commandline, env) : []
  return {
    argv: argv.length > 0 ? argv : undefined,
    cwd: startingDirectory ? expandPath(startingDirectory, env) : undefined,
    env,
  }
}

/** The program that a profile needs and this machine lacks, if any. */
export function missingProgram(profile: Profile, callerEnv: Environment): string | undefined {
  const { argv: [program] = [], env } = launchOf(profile, callerEnv)
  return program === undefined || /^\.\.?\//.test(program) || findProgram(program, env) ? undefined : program
}

interface Wish {
  readonly profile?: string
  readonly index?: number
  readonly argv?: readonly string[]
}

export function chooseProfile(
  settings: Settings,
  wish: Wish,
  env: Environment,
): { profile: Profile; warning?: string } {
  const { profiles, defaultProfile } = settings
  if (wish.profile !== undefined) {
    const profile = findProfile([...profiles, settings.profileDefaults], wish.profile)
    const hint = (): string =>
      didYouMean(
        wish.profile!,
        profiles.map(({ name }) => name),
      )
    return profile
      ? { profile }
      : { profile: defaultProfile, warning: `there is no profile "${wish.profile}", so the default is used.${hint()}` }
  }
  if (wish.index !== undefined) {
    const profile = profiles.filter(({ hidden }) => !hidden)[wish.index]
    if (!profile) throw new Failure(`there is no profile with index ${wish.index}`)
    return { profile }
  }
  if (!wish.argv) return { profile: defaultProfile }

  const [program = '', ...args] = wish.argv
  const path = findProgram(program, env)
  const matches = profiles.flatMap((profile) => {
    const [own, ...ownArgs] = (!profile.orphaned && launchOf(profile, env).argv) || []
    const same =
      own !== undefined &&
      ownArgs.every((arg, at) => arg === args[at]) &&
      (own === program || (path !== undefined && findProgram(own, env) === path))
    return same ? { profile, length: ownArgs.length } : []
  })
  return { profile: matches.toSorted((a, b) => b.length - a.length)[0]?.profile ?? settings.profileDefaults }
}
