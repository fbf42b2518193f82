/**
 * What the system says about a pane's processes: from /proc on Linux, and from ps and lsof elsewhere. Each function
 * returns nothing if the process has ended or may not be looked at.
 */
import { execFileSync } from 'node:child_process'
import { readFileSync, readlinkSync } from 'node:fs'
import { basename } from 'node:path'

export interface ProcessInfo {
  readonly pid: number
  readonly name: string
  /** The effective user id. */
  readonly uid: number
}

const IS_LINUX = process.platform === 'linux'
const TOOL_TIMEOUT_MS = 1000

/** The places of fields in `/proc/PID/stat`, counted from the first one after the process's name. */
const STAT_FIELD = { state: 0, foregroundGroup: 5, startTime: 19 }
const ZOMBIE_STATE = 'Z'
/** Captures the name in `/proc/PID/status`. */
const STATUS_NAME = /^Name:\t(.*)/
/** Captures the effective user id in `/proc/PID/status`, which follows the real one. */
const STATUS_EFFECTIVE_UID = /^Uid:\t\d+\t(\d+)/m
/** Linux adds this to the path of a directory that has been removed. */
const DELETED_SUFFIX = / \(deleted\)$/
/** Captures the path in the output of `lsof -Fn`, where it is on a line that starts with `n`. */
const LSOF_PATH = /^n(.*)/m

function undefinedOnError<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

/** Runs a program, and returns what it prints. */
function runTool(program: string, args: readonly string[]): string {
  return execFileSync(program, args, {
    encoding: 'utf8',
    timeout: TOOL_TIMEOUT_MS,
    stdio: ['ignore', 'pipe', 'ignore'],
  }).trim()
}

function readPsField(pid: number, field: string): string {
  return runTool('ps', ['-o', `${field}=`, '-p', String(pid)])
}

/** Reads the fields of `/proc/PID/stat` that follow the name. The name is in brackets, and may itself hold some. */
function readStatFields(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, 'latin1')
  const nameEnd = stat.lastIndexOf(')')
  return stat.slice(nameEnd + ') '.length).split(' ')
}

/** Returns the leader of the foreground job on the terminal that a shell runs in. */
export function foregroundProcessOf(shellPid: number): ProcessInfo | undefined {
  return undefinedOnError(() => (IS_LINUX ? foregroundFromProc(shellPid) : foregroundFromPs(shellPid)))
}

function foregroundFromProc(shellPid: number): ProcessInfo {
  // A process group has the same id as its leader.
  const pid = Number(readStatFields(shellPid)[STAT_FIELD.foregroundGroup])
  const status = readFileSync(`/proc/${pid}/status`, 'utf8')
  const name = STATUS_NAME.exec(status)![1]!
  const uid = Number(STATUS_EFFECTIVE_UID.exec(status)![1])
  return { pid, name, uid }
}

function foregroundFromPs(shellPid: number): ProcessInfo {
  const pid = Number(readPsField(shellPid, 'tpgid'))
  return { pid, name: basename(readPsField(pid, 'comm')), uid: Number(readPsField(pid, 'uid')) }
}

/** Returns a process's working directory. */
export function workingDirectoryOf(pid: number): string | undefined {
  return undefinedOnError(() => {
    if (IS_LINUX) return readlinkSync(`/proc/${pid}/cwd`).replace(DELETED_SUFFIX, '')
    const listing = runTool('lsof', ['-a', '-d', 'cwd', '-Fn', '-p', String(pid)])
    return LSOF_PATH.exec(listing)?.[1]
  })
}

/** Returns a process's program and arguments. Outside Linux, an argument that holds spaces comes back as several. */
export function argumentsOf(pid: number): string[] | undefined {
  return undefinedOnError(() => {
    if (!IS_LINUX) return readPsField(pid, 'command').split(' ')
    // Each argument ends in a NUL, so the last item of the split is empty.
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').slice(0, -1)
  })
}

/** Returns a word that stands for when a process started, which tells it from a later process with the same id. */
export function processStartTime(pid: number): string | undefined {
  return undefinedOnError(() => {
    if (!IS_LINUX) return readPsField(pid, 'lstart').replace(/\W/g, '')
    const fields = readStatFields(pid)
    return fields[STAT_FIELD.state] === ZOMBIE_STATE ? undefined : fields[STAT_FIELD.startTime]
  })
}
