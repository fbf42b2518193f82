/** Chooses a new pane's profile (a named set of settings, such as its program), and works out what it runs. */
import { didYouMean, Failure } from '../base/errors.ts'
import type { Environment } from '../base/xdg.ts'
import { normalizeGuid } from './guid.ts'
import type { Profile } from './profile-layers.ts'
import { argvOf, expandPath, expandVariables, findProgram, withSettingsFolder } from './programs.ts'

/** The profiles that a pane can have. */
export interface ProfileSet {
  readonly profiles: readonly Profile[]
  /** A profile made of the profile defaults alone, for a pane whose program matches no other profile's. */
  readonly profileDefaults: Profile
  /** The profile of a pane that asks for none. Its program is known to be installed. */
  readonly defaultProfile: Profile
}

/** Finds a profile, also a hidden one. If two have the name, it returns the first. */
export function findProfile(profiles: readonly Profile[], nameOrGuid: string): Profile | undefined {
  const guid = normalizeGuid(nameOrGuid)
  return profiles.find((profile) => profile.guid === guid) ?? profiles.find(({ name }) => name === nameOrGuid)
}

/** Returns ` Did you mean "x"?` for the profile with the nearest name, or an empty string if none is near. */
export function suggestProfile(profiles: readonly Profile[], unknownName: string): string {
  const names = profiles.map(({ name }) => name)
  return didYouMean(unknownName, names)
}

export interface ProfileLaunch {
  /** The program and its arguments. If this is absent, the user's shell runs. */
  readonly argv?: string[]
  readonly cwd?: string
  readonly env: Environment
}

/** The program, directory and environment that a profile asks for, with their variables expanded. */
export function launchOf(profile: Profile, callerEnv: Environment): ProfileLaunch {
  const { commandline, startingDirectory, environment = {} } = profile
  // This adds `WT_SETTINGS_DIR`, which a profile's paths may use.
  const baseEnv = withSettingsFolder(callerEnv)
  const profileVariables = Object.entries(environment).map(([name, value]) => [name, expandVariables(value, baseEnv)])
  const env = { ...baseEnv, ...Object.fromEntries(profileVariables) } as Environment

  const argv = commandline ? argvOf(commandline, env) : []
  return {
    argv: argv.length > 0 ? argv : undefined,
    cwd: startingDirectory ? expandPath(startingDirectory, env) : undefined,
    env,
  }
}

/** The program that a profile needs and this machine lacks, if any. */
export function missingProgram(profile: Profile, callerEnv: Environment): string | undefined {
  const { argv, env } = launchOf(profile, callerEnv)
  const program = argv?.[0]
  if (program === undefined) return undefined
  // A relative path depends on the directory that the pane starts in, so it cannot be checked here.
  if (program.startsWith('./') || program.startsWith('../')) return undefined
  return findProgram(program, env) ? undefined : program
}

/** What a new pane asks for. The first of these fields that is set decides its profile. */
interface ProfileRequest {
  /** The name or GUID of a profile. */
  readonly profile?: string
  /** An index among the profiles that are not hidden. */
  readonly index?: number
  /** The command that the pane is to run. */
  readonly argv?: readonly string[]
}

/** An unknown name gives the default profile and a warning. An index out of range throws a `Failure`. */
export function chooseProfile(
  { profiles, profileDefaults, defaultProfile }: ProfileSet,
  request: ProfileRequest,
  env: Environment,
): { profile: Profile; warning?: string } {
  if (request.profile !== undefined) {
    const profile = findProfile([...profiles, profileDefaults], request.profile)
    if (profile) return { profile }
    const hint = suggestProfile(profiles, request.profile)
    return {
      profile: defaultProfile,
      warning: `there is no profile "${request.profile}", so the default is used.${hint}`,
    }
  }

  if (request.index !== undefined) {
    const profile = profiles.filter(({ hidden }) => !hidden)[request.index]
    if (!profile) throw new Failure(`there is no profile with index ${request.index}`)
    return { profile }
  }

  if (request.argv) return { profile: findProfileForCommand(profiles, request.argv, env) ?? profileDefaults }
  return { profile: defaultProfile }
}

/**
 * Finds the profile whose own command is the start of this one, so that `ssh prod uptime` gets the profile that runs
 * `ssh prod`. Of several, it takes the first with the most arguments.
 */
function findProfileForCommand(
  profiles: readonly Profile[],
  [program = '', ...args]: readonly string[],
  env: Environment,
): Profile | undefined {
  const programPath = findProgram(program, env)
  const isSameProgram = (other: string): boolean =>
    other === program || (programPath !== undefined && findProgram(other, env) === programPath)

  let best: { profile: Profile; argumentCount: number } | undefined
  for (const profile of profiles) {
    // An orphaned profile was once generated, say for an ssh host, and now only the user's changes to it are left.
    if (profile.orphaned) continue
    const [profileProgram, ...profileArgs] = launchOf(profile, env).argv ?? []
    if (profileProgram === undefined) continue

    const matches = profileArgs.every((arg, index) => arg === args[index]) && isSameProgram(profileProgram)
    const isBetter = !best || profileArgs.length > best.argumentCount
    if (matches && isBetter) best = { profile, argumentCount: profileArgs.length }
  }
  return best?.profile
}
