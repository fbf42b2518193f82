/** Reads the hosts that `--on` names. A host here is a machine that commands are to run on. */
import { resolve } from 'node:path'
import { UsageError } from '../../../base/errors.ts'
import { readUserFile } from '../../../base/user-file.ts'
import { visible } from '../../../text/visible.ts'
import { firstHiddenCharacter } from '../../parse/hidden.ts'

const MAX_LIST_MEGABYTES = 1
/** A `#` at the start of a line, or after a space, starts a comment. */
const COMMENT = /(^|\s)#.*/s
/** `web1`, `deploy@10.0.0.1`, `fe80::1%eth0` or `ssh://web1:2222`. No shell gives any of these characters a meaning. */
const PLAIN_NAME = /^[\p{L}\p{N}_@%+:./-]+$/u
/** `ssh://[::1]:2222` */
const BRACKETED_ADDRESS = /\[([\da-f:.]+)\]/i

export const isPlainName = (host: string): boolean => PLAIN_NAME.test(host)

export interface HostListOptions {
  /** The directory that the path in an `@FILE` entry is relative to. */
  readonly cwd: string | undefined
  /** Whether the names go to ssh, which may put them into a `ProxyCommand` without quotes. */
  readonly isForSsh: boolean
}

/** Says why a text cannot be a host's name, or returns nothing if it can. */
function objectionTo(host: string, { isForSsh }: HostListOptions): string | undefined {
  if (host.startsWith('-')) return 'it would be read as an option'
  if (visible(host) !== host || firstHiddenCharacter(host)) return 'it holds a hidden character'
  const isRefusedForSsh = isForSsh && !isPlainName(host.replace(BRACKETED_ADDRESS, '$1'))
  return isRefusedForSsh ? 'for ssh it may hold only letters, digits and _@%+:./-' : undefined
}

function checkName(host: string, whereWritten: string, options: HostListOptions): string {
  const objection = objectionTo(host, options)
  if (objection) throw new UsageError(`${whereWritten}: "${visible(host)}" cannot be a host's name: ${objection}`)
  return host
}

function readListFile(path: string, options: HostListOptions): string[] {
  const { text } = readUserFile(resolve(options.cwd ?? '/', path), MAX_LIST_MEGABYTES)
  const hosts = text.split(/\r\n|\r|\n/).flatMap((line, index) => {
    const host = line.replace(COMMENT, '').trim()
    return host === '' ? [] : checkName(host, `${path}:${index + 1}`, options)
  })
  if (hosts.length === 0) throw new UsageError(`${path} names no host`)
  return hosts
}

const entriesOf = (values: readonly string[]): string[] =>
  values.flatMap((value) => value.split(',')).map((entry) => entry.trim())

/** The paths of the files that `readHosts` would read. */
export function listFilesIn(values: readonly string[]): string[] {
  return entriesOf(values).flatMap((entry) => (entry.startsWith('@') ? entry.slice(1) : []))
}

/**
 * Lists the hosts in the values of `--on`, such as `web1,web2,@more-hosts.txt`. A host that is given twice is listed
 * once.
 */
export function readHosts(values: readonly string[], options: HostListOptions): string[] {
  const hosts = entriesOf(values).flatMap((entry) => {
    // An empty name is most often a variable that was not set, and so a host that would be left out unnoticed.
    if (entry === '' || entry === '@') throw new UsageError('--on has an empty name')
    return entry.startsWith('@') ? readListFile(entry.slice(1), options) : checkName(entry, '--on', options)
  })
  return [...new Set(hosts)]
}
