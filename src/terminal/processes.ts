/** What the system says about a pane's processes: from /proc on Linux, and from ps and lsof elsewhere. */
import { execFileSync } from 'node:child_process'
import { readFileSync, readlinkSync } from 'node:fs'
import { basename } from 'node:path'

export interface ProcessInfo {
  readonly pid: number
  readonly name: string
  /** The effective one. */
  readonly uid: number
}

const LINUX = process.platform === 'linux'

function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

const output = (program: string, ...args: string[]): string =>
  execFileSync(program, args, { encoding: 'utf8', timeout: 1000, stdio: ['ignore', 'pipe', 'ignore'] }).trim()
const ps = (pid: number, field: string): string => output('ps', '-o', `${field}=`, '-p', String(pid))

/** The fields after the name, which may itself hold spaces and brackets. */
function statFields(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, 'latin1')
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ')
}

/** The leader of the foreground job on the terminal that `shell` runs in. */
export function foregroundOf(shell: number): ProcessInfo | undefined {
  return unlessGone(() => {
    const pid = Number(LINUX ? statFields(shell)[5] : ps(shell, 'tpgid'))
    if (!LINUX) return { pid, name: basename(ps(pid, 'comm')), uid: Number(ps(pid, 'uid')) }
    const status = readFileSync(`/proc/${pid}/status`, 'utf8')
    return { pid, name: /^Name:\t(.*)/.exec(status)![1]!, uid: Number(/^Uid:\t\d+\t(\d+)/m.exec(status)![1]) }
  })
}

export function directoryOf(pid: number): string | undefined {
  return unlessGone(() =>
    LINUX
      ? readlinkSync(`/proc/${pid}/cwd`).replace(/ \(deleted\)$/, '')
      : /^n(.*)/m.exec(output('lsof', '-a', '-d', 'cwd', '-Fn', '-p', String(pid)))?.[1],
  )
}

export function argumentsOf(pid: number): string[] | undefined {
  return unlessGone(() =>
    LINUX ? readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').slice(0, -1) : ps(pid, 'command').split(' '),
  )
}

/** Tells a live process from a later one with the same id. Absent if it has ended. */
export function birthOf(pid: number): string | undefined {
  return unlessGone(() => {
    if (!LINUX) return ps(pid, 'lstart').replace(/\W/g, '')
    const fields = statFields(pid)
    return fields[0] === 'Z' ? undefined : fields[19]
  })
}
