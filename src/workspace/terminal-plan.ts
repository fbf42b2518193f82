import { existsSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { didYouMean, Failure } from '../base/errors.ts'
import type { Profile } from '../settings/profile-layers.ts'
import { chooseProfile, launchOf } from '../settings/profiles.ts'
import { expandPath } from '../settings/programs.ts'
import type { Settings } from '../settings/settings.ts'
import { checkLaunch, loginShell, type Launch } from '../terminal/launch.ts'
import type { Color } from '../text/style.ts'

/** What a user can ask of a new terminal, by the names of Windows Terminal's arguments. */
export interface TerminalRequest {
  readonly profile?: string
  readonly index?: number
  /** One word with spaces goes to the shell; several are run directly. */
  readonly commandline?: readonly string[]
  readonly appendCommandLine?: boolean
  readonly startingDirectory?: string
  readonly tabTitle?: string
  readonly tabColor?: Color
  readonly colorScheme?: string
  readonly suppressApplicationTitle?: boolean
  readonly elevate?: boolean
}

/** Where a request comes from. `cwd` is absent if that directory has been deleted. */
export interface Origin {
  readonly cwd: string | undefined
  readonly env: Readonly<Record<string, string>>
}

/** A request whose profile, program and directory have been found. */
export interface TerminalPlan {
  readonly request: TerminalRequest
  readonly profile: Profile
  readonly launch: Launch
  /** Until the program sets one, by the profile as it now is. */
  title(profile: Profile): string
  readonly warning?: string
  /** The profile that a restored pane had and the settings lack. It is saved again, in case they are mended. */
  readonly lostProfile?: string
}

/** Throws a `Failure` that names the program or directory that is missing. */
export function planTerminal(settings: Settings, request: TerminalRequest, origin: Origin): TerminalPlan {
  const words = request.commandline?.length ? request.commandline : undefined
  const replacesProgram = words && !request.appendCommandLine
  const { profile, warning } = chooseProfile(
    settings,
    {
      profile: request.profile,
      index: request.index,
      argv: replacesProgram ? words : undefined,
    },
    origin.env,
  )
  const own = launchOf(profile, origin.env)
  const env = { ...own.env, WT_PROFILE_ID: profile.guid }
  const shell = loginShell(env)

  let argv = [...(own.argv ?? [shell]), ...(words ?? [])]
  if (replacesProgram)
    argv =
      words.length === 1 &&
      /\s/.test(words[0]!) &&
      !existsSync(resolve(origin.cwd ?? '/', request.startingDirectory ?? '', words[0]!))
        ? [shell, '-c', words[0]!]
        : [...words]
  // A profile from another machine may name a directory that is not here, and a terminal must still open.
  const lost =
    request.startingDirectory === undefined && own.cwd !== undefined && !existsSync(directoryOf(own.cwd, origin))
  let launch = checkLaunch({
    argv,
    env,
    cwd: directoryOf(request.startingDirectory ?? (lost ? undefined : own.cwd), origin),
  })
  if (request.colorScheme !== undefined) checkScheme(settings, request.colorScheme)
  if ((request.elevate ?? profile.elevate) && process.getuid?.() !== 0) {
    launch = checkLaunch({ ...launch, argv: ['sudo', '--', ...launch.argv] })
  }

  const program = replacesProgram && request.profile === undefined ? basename(words[0]!.trim().split(/\s/)[0]!) : ''
  return {
    request,
    profile,
    launch,
    title: ({ tabTitle, name }) =>
      request.tabTitle ?? (program || tabTitle || (name === 'Default shell' ? basename(argv[0]!) : name)),
    warning:
      warning ?? (lost ? `there is no directory ${own.cwd}, so "${profile.name}" starts in ${launch.cwd}` : undefined),
  }
}

export function checkScheme({ schemes }: Settings, name: string): void {
  if (!schemes.has(name))
    throw new Failure(`there is no colour scheme "${name}".${didYouMean(name, [...schemes.keys()])}`)
}

/** A name is taken as written if there is such a directory, and otherwise as a settings file would mean it. */
function directoryOf(written: string | undefined, { cwd, env }: Origin): string {
  const named = written === undefined || existsSync(resolve(cwd ?? '/', written)) ? written : expandPath(written, env)
  if (named?.startsWith('/')) return resolve(named)
  if (cwd === undefined)
    throw new Failure('the current directory no longer exists, or its name is not UTF-8; name another with -d')
  return resolve(cwd, named ?? '.')
}
