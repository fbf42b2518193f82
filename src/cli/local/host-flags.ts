/** The flags of `wtx run` that make it run on other machines, which are called hosts here. */
import { UsageError } from '../../base/errors.ts'
import { readHosts } from '../../notebook/run/hosts/host-list.ts'
import { loginArgv } from '../../notebook/run/hosts/login-command.ts'
import type { LocalCaller } from './define.ts'

export interface HostFlags {
  readonly on?: readonly string[]
  /** The command that logs in, in place of ssh. `{}` in it stands for the host's name. */
  readonly via?: string
  readonly parallel?: number
  readonly keepGoing?: boolean
  readonly linkTimeout?: number
}

export interface HostChoice {
  readonly logins: readonly { readonly host: string; readonly argv: readonly string[] }[]
  /** How many hosts run at once. Each batch waits for the one before it. */
  readonly batchSize: number
  readonly keepGoing: boolean
  /** How long a host may fail to answer before it counts as lost. */
  readonly timeoutMs: number
  readonly warnings: readonly string[]
}

const DEFAULT_BATCH_SIZE = 64
const DEFAULT_LINK_TIMEOUT_SECONDS = 30
const MAX_LINK_TIMEOUT_SECONDS = 24 * 60 * 60
const FLAGS_THAT_NEED_HOSTS = ['via', 'parallel', 'keepGoing', 'linkTimeout'] as const

/** Checks `--on` and the flags that go with it, and lists the hosts. Returns nothing for a run on this machine. */
export function readHostFlags(flags: HostFlags, { cwd, env }: LocalCaller): HostChoice | undefined {
  const { on, via, parallel = DEFAULT_BATCH_SIZE, linkTimeout = DEFAULT_LINK_TIMEOUT_SECONDS } = flags
  if (!on) {
    const stray = FLAGS_THAT_NEED_HOSTS.find((name) => flags[name] !== undefined)
    if (stray) throw new UsageError(`--${stray} needs --on`)
    return undefined
  }
  if (!Number.isInteger(parallel) || parallel < 1) {
    throw new UsageError(`--parallel takes a whole number from 1, not ${parallel}`)
  }
  if (linkTimeout <= 0 || linkTimeout > MAX_LINK_TIMEOUT_SECONDS) {
    throw new UsageError(
      `--linkTimeout takes seconds above 0 and up to ${MAX_LINK_TIMEOUT_SECONDS}, not ${linkTimeout}`,
    )
  }
  if (via?.trim() === '') throw new UsageError('--via needs a command')

  const hosts = readHosts(on, { cwd, isForSsh: via === undefined })
  const viaIgnoresHost = via !== undefined && !via.includes('{}') && hosts.length > 1
  return {
    logins: hosts.map((host) => ({ host, argv: loginArgv(host, via, env) })),
    batchSize: parallel,
    keepGoing: flags.keepGoing ?? false,
    timeoutMs: linkTimeout * 1000,
    warnings: viaIgnoresHost ? ['--via has no {}, so every host leads to the same place'] : [],
  }
}
