/**
 * What the system says about a pane's processes: from /proc on Linux, and from ps and lsof elsewhere. Each function
 * returns nothing if the process has ended or may not be looked at.
 *
 * The answers are always current, so outside Linux a call waits for a program. Work that nobody has asked for, such as
 * a save, goes through `withProcessFacts`, which runs those programs in the background and once for all panes.
 */
import { execFile, execFileSync } from 'node:child_process'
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

/** Linux sets this flag on a process from its fork until it executes a program. */
const FORKED_WITHOUT_EXEC = 0x40

/** The indexes of fields in `/proc/PID/stat`, counted from the first one after the process's name. */
const STAT_FIELD = { state: 0, foregroundGroup: 5, flags: 6, startTime: 19 }
const ZOMBIE_STATE = 'Z'
/** Captures the name in `/proc/PID/status`. */
const STATUS_NAME = /^Name:\t(.*)/
/** Captures the effective user id in `/proc/PID/status`, which follows the real one. */
const STATUS_EFFECTIVE_UID = /^Uid:\t\d+\t(\d+)/m
/** Linux adds this to the path of a directory that has been removed. */
const DELETED_SUFFIX = / \(deleted\)$/
/** Captures the path in the output of `lsof -Fn`, where it is on a line that starts with `n`. */
export const LSOF_PATH = /^n(.*)/m

/** Captures the id, the foreground group, the user and the name in a row of `ps`, such as ` 42  43  501 /bin/zsh`. */
const PS_ROW = /^ *(\d+) +(-?\d+) +(-?\d+) (.*)$/gm
const PS_TABLE_ARGS = ['-A', '-o', 'pid=', '-o', 'tpgid=', '-o', 'uid=', '-o', 'comm=']
/** Captures the id and the command line in a row of `ps`. */
const PS_COMMAND_ROW = /^ *(\d+) (.*)$/gm
/** Captures a process's id and its directory in the output of `lsof -Fn` for several processes. */
const LSOF_ENTRY = /^p(\d+)\n(?:f.*\n)?n(.*)/gm
const MAX_TOOL_OUTPUT_BYTES = 16 * 2 ** 20

type ProcessTable = ReadonlyMap<number, ProcessInfo & { readonly foregroundGroup: number }>

interface ProcessFacts {
  readonly table: ProcessTable
  readonly directories?: ReadonlyMap<number, string>
  readonly commandLines?: ReadonlyMap<number, string>
}

/** While `withProcessFacts` calls back, this file's functions read these facts, and do not run ps or lsof. */
let gatheredFacts: ProcessFacts | undefined
/** The table that is being read, which everyone who asks meanwhile shares. */
let pendingTable: Promise<ProcessTable> | undefined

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
    maxBuffer: MAX_TOOL_OUTPUT_BYTES,
    stdio: ['ignore', 'pipe', 'ignore'],
  }).trim()
}

/** Resolves to whatever the program has printed. Both ps and lsof fail if just one of their processes has ended. */
function runToolInBackground(program: string, args: readonly string[]): Promise<string> {
  const options = { timeout: TOOL_TIMEOUT_MS, maxBuffer: MAX_TOOL_OUTPUT_BYTES }
  return new Promise((resolve) => execFile(program, args, options, (_error, output) => resolve(output)))
}

function parseProcessTable(output: string): ProcessTable {
  const entries = Array.from(output.matchAll(PS_ROW), ([, pid, foregroundGroup, uid, name]) => ({
    pid: Number(pid),
    foregroundGroup: Number(foregroundGroup),
    uid: Number(uid),
    name: basename(name!.trim()),
  }))
  return new Map(entries.map((entry) => [entry.pid, entry]))
}

/** Reads output in which each match of the pattern captures a process's id and a text. */
function parseTextsByPid(output: string, pattern: RegExp): Map<number, string> {
  return new Map(Array.from(output.matchAll(pattern), ([, pid, text]) => [Number(pid), text!]))
}

async function gatherFacts(shellPids: readonly number[]): Promise<ProcessFacts> {
  pendingTable ??= runToolInBackground('ps', PS_TABLE_ARGS)
    .then(parseProcessTable)
    .finally(() => {
      pendingTable = undefined
    })
  const table = await pendingTable
  if (shellPids.length === 0) return { table }

  // A leader is the process whose id a shell's foreground job has as its group id.
  const leaders = shellPids.flatMap((pid) => foregroundInTable(table, pid)?.pid ?? [])
  const pidList = [...new Set([...shellPids, ...leaders])].join(',')
  const [directories, commandLines] = await Promise.all([
    runToolInBackground('lsof', ['-a', '-d', 'cwd', '-Fn', '-p', pidList]),
    runToolInBackground('ps', ['-o', 'pid=', '-o', 'command=', '-p', pidList]),
  ])
  return {
    table,
    directories: parseTextsByPid(directories, LSOF_ENTRY),
    commandLines: parseTextsByPid(commandLines, PS_COMMAND_ROW),
  }
}

/**
 * Calls `use` at a time when this file's functions need to wait for no program. During the call they know every
 * terminal's foreground process, and the directories and arguments of these shells and of their foreground jobs.
 */
export async function withProcessFacts<T>(shellPids: readonly number[], use: () => T): Promise<T> {
  if (IS_LINUX) return use()
  gatheredFacts = await gatherFacts(shellPids)
  try {
    return use()
  } finally {
    gatheredFacts = undefined
  }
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

function foregroundFromPs(shellPid: number): ProcessInfo | undefined {
  return foregroundInTable(gatheredFacts?.table ?? parseProcessTable(runTool('ps', PS_TABLE_ARGS)), shellPid)
}

function foregroundInTable(table: ProcessTable, shellPid: number): ProcessInfo | undefined {
  const shell = table.get(shellPid)
  const leader = shell && table.get(shell.foregroundGroup)
  return leader && { pid: leader.pid, name: leader.name, uid: leader.uid }
}

/** Returns a process's working directory. */
export function workingDirectoryOf(pid: number): string | undefined {
  return undefinedOnError(() => {
    if (IS_LINUX) return readlinkSync(`/proc/${pid}/cwd`).replace(DELETED_SUFFIX, '')
    if (gatheredFacts) return gatheredFacts.directories?.get(pid)
    const listing = runTool('lsof', ['-a', '-d', 'cwd', '-Fn', '-p', String(pid)])
    return LSOF_PATH.exec(listing)?.[1]
  })
}

/** Returns a process's program and arguments. Outside Linux, an argument that holds spaces comes back as several. */
export function argumentsOf(pid: number): string[] | undefined {
  return undefinedOnError(() => {
    if (gatheredFacts) return gatheredFacts.commandLines?.get(pid)?.trim().split(' ')
    if (!IS_LINUX) return readPsField(pid, 'command').split(' ')
    // Each argument ends in a NUL, so the last item of the split is empty.
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0').slice(0, -1)
  })
}

/**
 * Whether a process is still a copy of its parent, with the parent's arguments. A shell makes such copies for `( … )`,
 * for a loop in a pipeline, and just before it starts any program. Only Linux tells this.
 */
export function isCopyOfParent(pid: number): boolean {
  if (!IS_LINUX) return false
  const flags = undefinedOnError(() => Number(readStatFields(pid)[STAT_FIELD.flags])) ?? 0
  return (flags & FORKED_WITHOUT_EXEC) !== 0
}

/** Returns a word that stands for when a process started, which tells it from a later process with the same id. */
export function processStartTime(pid: number): string | undefined {
  return undefinedOnError(() => {
    if (!IS_LINUX) return readPsField(pid, 'lstart').replace(/\W/g, '')
    const fields = readStatFields(pid)
    return fields[STAT_FIELD.state] === ZOMBIE_STATE ? undefined : fields[STAT_FIELD.startTime]
  })
}
