/**
 * Turns a request for a terminal into a plan: which profile it has, and which program starts in which directory.
 * A profile is a named group of settings for a terminal, such as its program and its colours.
 * Planning starts nothing, so a whole command line can be checked before any of it runs.
 */
import { basename, resolve } from 'node:path'
import { didYouMean, Failure } from '../base/errors.ts'
import { isHanging, pathExists } from '../base/hanging-paths.ts'
import type { Profile } from '../settings/profile-layers.ts'
import { chooseProfile, launchOf } from '../settings/profiles.ts'
import { expandPath } from '../settings/programs.ts'
import type { Settings } from '../settings/settings.ts'
import { checkLaunch, loginShell, type Launch } from '../terminal/launch.ts'
import type { Color } from '../text/style.ts'

/** The name of the built-in profile that runs the user's shell. Its panes take the shell's name as their title. */
const DEFAULT_SHELL_PROFILE_NAME = 'Default shell'

/** What a user can ask of a new terminal. The keys are Windows Terminal's argument names, and are saved to disk. */
export interface TerminalRequest {
  /** A profile's name or GUID. */
  readonly profile?: string
  /** A profile's position, from 0, among those that are not hidden. */
  readonly index?: number
  /** What to run. A single word that holds spaces is a command for the shell; several words are run directly. */
  readonly commandline?: readonly string[]
  /** Add `commandline` to the end of the profile's own, instead of replacing it. */
  readonly appendCommandLine?: boolean
  readonly startingDirectory?: string
  readonly tabTitle?: string
  readonly tabColor?: Color
  readonly colorScheme?: string
  /** Ignore the titles that programs set. */
  readonly suppressApplicationTitle?: boolean
  /** Start the program through sudo. */
  readonly elevate?: boolean
  /** When the pane closes after its program has ended. This overrides the profile's setting of the same name. */
  readonly closeOnExit?: Profile['closeOnExit']
  /** The machine that the program logs in to, as `open --on` was given it. This key is wtx's own. */
  readonly host?: string
}

/** The directory and environment of whoever asked for a pane. `cwd` is undefined if that directory has been deleted. */
export interface Origin {
  readonly cwd: string | undefined
  readonly env: Readonly<Record<string, string>>
}

/** A request whose profile, program and directory have been found. */
export interface TerminalPlan {
  readonly request: TerminalRequest
  readonly profile: Profile
  /** The program's arguments, environment and directory. */
  readonly launch: Launch
  /** Returns the pane's title until its program sets one. It takes the profile, since the settings may change later. */
  defaultTitle(profile: Profile): string
  /** Tells the user of something that was asked for and is missing, where the terminal can open without it. */
  readonly warning?: string
  /** The GUID of a restored pane's profile, if the settings lack it. It is saved again, in case the profile returns. */
  readonly missingProfile?: string
}

/** Chooses the request's profile and plans its launch. Throws a `Failure` that names a missing program or directory. */
export function planTerminal(settings: Settings, request: TerminalRequest, origin: Origin): TerminalPlan {
  const { profile, warning } = profileFor(settings, request, origin)
  const plan = planWithProfile(settings, profile, request, origin)
  return { ...plan, warning: warning ?? plan.warning }
}

/** Returns the profile that the request names. If it names none, its program decides, or else the default is used. */
export function profileFor(
  settings: Settings,
  request: TerminalRequest,
  origin: Origin,
): { profile: Profile; warning?: string } {
  const { profile, index } = request
  return chooseProfile(settings, { profile, index, argv: replacementCommandOf(request) }, origin.env)
}

/** Plans the launch of a terminal whose profile is already known. It throws as `planTerminal` does. */
export function planWithProfile(
  settings: Settings,
  profile: Profile,
  request: TerminalRequest,
  origin: Origin,
): TerminalPlan {
  const fromProfile = launchOf(profile, origin.env)
  const env = { ...fromProfile.env, WT_PROFILE_ID: profile.guid }
  const argv = argvFor(request, { profileArgv: fromProfile.argv, shell: loginShell(env) }, origin)

  // A profile from another machine may name a directory that is not here, and a terminal must still open.
  const profileDirectory = request.startingDirectory === undefined ? fromProfile.cwd : undefined
  const isProfileDirectoryMissing =
    profileDirectory !== undefined && !existsAndResponds(resolveDirectory(profileDirectory, origin))
  const directory = isProfileDirectoryMissing ? undefined : (request.startingDirectory ?? profileDirectory)
  const cwd = resolveDirectory(directory, origin)

  const plainLaunch = checkLaunch({ argv, env, cwd })
  if (request.colorScheme !== undefined) checkScheme(settings, request.colorScheme)
  const needsSudo = (request.elevate ?? profile.elevate) && !daemonRunsAsRoot()

  return {
    request,
    profile,
    launch: needsSudo ? checkLaunch({ ...plainLaunch, argv: ['sudo', '--', ...argv] }) : plainLaunch,
    defaultTitle: (currentProfile) => defaultTitleFor(request, currentProfile, argv),
    warning: isProfileDirectoryMissing
      ? `there is no directory ${profileDirectory}, so "${profile.name}" starts in ${cwd}`
      : undefined,
  }
}

const existsAndResponds = (path: string): boolean => !isHanging(path) && pathExists(path)

/** Throws a `Failure` if the settings have no colour scheme of this name. */
export function checkScheme({ schemes }: Settings, name: string): void {
  if (schemes.has(name)) return
  throw new Failure(`there is no colour scheme "${name}".${didYouMean(name, [...schemes.keys()])}`)
}

export function daemonRunsAsRoot(): boolean {
  return process.getuid?.() === 0
}

/** Returns the words that the request runs in place of the profile's program, if it has any. */
function replacementCommandOf({ commandline, appendCommandLine }: TerminalRequest): readonly string[] | undefined {
  return commandline?.length && !appendCommandLine ? commandline : undefined
}

/** Returns the program and its arguments. A profile that has no `profileArgv` runs the user's shell. */
function argvFor(
  request: TerminalRequest,
  { profileArgv, shell }: { profileArgv: readonly string[] | undefined; shell: string },
  origin: Origin,
): string[] {
  const replacement = replacementCommandOf(request)
  if (!replacement) return [...(profileArgv ?? [shell]), ...(request.commandline ?? [])]

  // One word with spaces, such as "make && make test", is for the shell, unless a file has that very name.
  const firstWord = replacement[0]!
  const isShellCommand =
    replacement.length === 1 &&
    /\s/.test(firstWord) &&
    !pathExists(resolve(origin.cwd ?? '/', request.startingDirectory ?? '', firstWord))
  return isShellCommand ? [shell, '-c', firstWord] : [...replacement]
}

function defaultTitleFor(request: TerminalRequest, profile: Profile, argv: readonly string[]): string {
  if (request.tabTitle !== undefined) return request.tabTitle

  // A pane that was opened to run a command, with no profile named, is named after that command's program.
  const command = request.profile === undefined ? replacementCommandOf(request)?.[0] : undefined
  const programName = command && basename(command.trim().split(/\s/)[0]!)
  if (programName) return programName

  if (profile.tabTitle) return profile.tabTitle
  return profile.name === DEFAULT_SHELL_PROFILE_NAME ? basename(argv[0]!) : profile.name
}

/**
 * Returns a directory's absolute path; with no name, it returns the origin's directory. A name is taken literally if
 * such a directory exists. Otherwise `~` and variables in it are expanded, as they are in a settings file.
 */
function resolveDirectory(name: string | undefined, { cwd, env }: Origin): string {
  const isLiteral = name === undefined || existsAndResponds(resolve(cwd ?? '/', name))
  const path = isLiteral ? name : expandPath(name, env)
  if (path?.startsWith('/')) return resolve(path)
  if (cwd === undefined) {
    throw new Failure('the current directory no longer exists, or its name is not UTF-8; name another with -d')
  }
  return resolve(cwd, path ?? '.')
}
