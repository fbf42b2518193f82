/**
 * The local command that gives a shell on a host, which here is a remote machine. It is the user's ssh, or the command
 * that `--via` gives, such as `docker exec -i {} sh`.
 */
import { UsageError } from '../../../base/errors.ts'
import { quoteWord } from '../../../base/shell-words.ts'
import type { Environment } from '../../../base/xdg.ts'
import { isPlainName } from './host-list.ts'

const HOST_PLACEHOLDER = '{}'
/** Matches an escaped character, a quoted string, or a `{}` outside quotes. */
const VIA_TOKEN = /\\[^]|'[^']*'|"(?:[^"\\]|\\[^])*"|\{\}/g

/** `WTX_SSH` is a shell command that stands in for ssh, such as `ssh -F my-config`. */
export function sshArgv(args: readonly string[], { WTX_SSH }: Environment): string[] {
  return WTX_SSH ? ['/bin/sh', '-c', `exec ${WTX_SSH} "$@"`, 'ssh', ...args] : ['ssh', ...args]
}

/** Puts the host in the place of each `{}`. */
export function fillVia(via: string, host: string): string {
  return via.replace(VIA_TOKEN, (token) => {
    if (token === HOST_PLACEHOLDER) return quoteWord(host)
    // A `{}` inside quotes, as in `sh -c "ssh {}"`, may be read by a second shell or may be plain text. No quoting is
    // right for both, so only names that need none are allowed there.
    if (token.includes(HOST_PLACEHOLDER) && !isPlainName(host)) {
      throw new UsageError(`--via has {} inside quotes, where the name "${host}" cannot be quoted`)
    }
    return token.replaceAll(HOST_PLACEHOLDER, () => host)
  })
}

export function loginArgv(host: string, via: string | undefined, env: Environment): string[] {
  if (via !== undefined) return ['/bin/sh', '-c', fillVia(via, host)]
  // `-T` asks for no terminal, which would alter the bytes. ssh refuses to run `sh` if the user's settings have a
  // `RemoteCommand`, so that is switched off.
  return sshArgv(['-T', '-o', 'RemoteCommand=none', '--', host, 'sh'], env)
}
