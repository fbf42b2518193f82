import { basename, resolve } from 'node:path'
import { chooseProfile, launchOf } from '../settings/profiles.ts'
import type { Profile, Settings } from '../settings/settings.ts'
import { loginShell, resolveLaunch, type Launch } from '../terminal/launch.ts'
import { Failure } from '../text/errors.ts'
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
  /** Until the program sets one. */
  readonly title: string
  readonly warning?: string
}

/** Throws a `Failure` that names the program or directory that is missing. */
export function planTerminal(settings: Settings, request: TerminalRequest, origin: Origin): TerminalPlan {
  const words = request.commandline?.length ? request.commandline : undefined
  const replacesProgram = words && !request.appendCommandLine
  const { profile, warning } = chooseProfile(settings, {
    profile: request.profile,
    index: request.index,
    argv: replacesProgram ? [...words] : undefined,
  })
  const own = launchOf(profile, origin.env)
  const env = { ...origin.env, ...own.env, WT_PROFILE_ID: profile.guid }
  const shell = loginShell(env)

  let argv = [...(own.argv ?? [shell]), ...(words ?? [])]
  if (replacesProgram) argv = words.length === 1 && /\s/.test(words[0]!) ? [shell, '-c', words[0]!] : [...words]
  let launch = resolveLaunch({ argv, env, cwd: directoryOf(request.startingDirectory ?? own.cwd, origin) })
  if ((request.elevate ?? profile.elevate) && process.getuid?.() !== 0) {
    launch = resolveLaunch({ ...launch, argv: ['sudo', '--', ...launch.argv] })
  }

  const program = replacesProgram && request.profile === undefined ? basename(words[0]!.trim().split(/\s/)[0]!) : ''
  return { request, profile, launch, warning, title: request.tabTitle ?? (program || profile.tabTitle || profile.name) }
}

function directoryOf(named: string | undefined, { cwd }: Origin): string {
  if (named?.startsWith('/')) return resolve(named)
  if (cwd === undefined) throw new Failure('the current directory no longer exists; name another with -d')
  return resolve(cwd, named ?? '.')
}
