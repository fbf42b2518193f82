/**
 * Finds out what has the keyboard in a terminal, without ever waiting for a disk or another program.
 * Linux answers at once from /proc. Elsewhere ps and lsof are asked, in the background.
 */
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { foregroundProcessOf, isCopyOfParent, LSOF_PATH, workingDirectoryOf, type ProcessInfo } from './processes.ts'

export interface ForegroundJob extends ProcessInfo {
  /** The names of all the job's processes: both `git` and `vim` while a commit message is being written. */
  readonly names: readonly string[]
  /** The working directory, if it may be read. */
  readonly directory: string | undefined
}

const IS_LINUX = process.platform === 'linux'
const TOOL_TIMEOUT_MS = 2000
/** A build can have thousands of processes, and only this many are looked at. */
const MAX_PROCESSES = 64

/** Matches `/proc/PID/stat`, and captures the name, the process group and the terminal's foreground group. */
const PROC_STAT = /^\d+ \((.*)\) \S \d+ (\d+) \d+ \d+ (-?\d+) /s
/** Matches a row of ps, and captures the id, the process group, the foreground group, the user id and the program. */
const PS_ROW = /^ *(\d+) +(\d+) +(\d+) +(\d+) +(.+)$/gm
/** Node calls its first thread this, and Linux gives that as the name of the process. */
const NODE_THREAD_NAME = /^(node-)?MainThread$/

function readProcFile(path: string): string {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    // The process has ended.
    return ''
  }
}

/** Lists the foreground processes among a pane's first process, `rootPid`, and its descendants. Parents come first. */
function foregroundProcessesFromProc(rootPid: number): { pid: number; name: string }[] {
  const found: { pid: number; name: string }[] = []
  const queue = [rootPid]
  for (let index = 0; index < Math.min(queue.length, MAX_PROCESSES); index++) {
    const pid = queue[index]!
    const [, name, group, foregroundGroup] = PROC_STAT.exec(readProcFile(`/proc/${pid}/stat`)) ?? []
    if (name && group === foregroundGroup) found.push({ pid, name: name.replace(NODE_THREAD_NAME, 'node') })
    const children = readProcFile(`/proc/${pid}/task/${pid}/children`).split(' ').filter(Boolean)
    queue.push(...children.slice(0, MAX_PROCESSES).map(Number))
  }
  return found
}

/** Returns the foreground job where the system can tell it at once, and otherwise nothing. */
export function foregroundJobNow(rootPid: number): ForegroundJob | undefined {
  if (!IS_LINUX) return undefined
  const members = foregroundProcessesFromProc(rootPid)
  const leader = foregroundProcessOf(rootPid)
  // The leader of a pipeline may end before the rest, as `cat` does in `cat file | less`.
  const main = leader ?? members[0]
  if (!main) return undefined
  // A pane's first process is a copy of the daemon, with the daemon's name, until it has started its program.
  if (main.pid === rootPid && isCopyOfParent(rootPid)) return undefined
  const name = main.name.replace(NODE_THREAD_NAME, 'node')
  return {
    pid: main.pid,
    name,
    uid: leader?.uid ?? process.getuid!(),
    names: [name, ...members.map((member) => member.name)],
    // The job's directory cannot be read if another user owns the job, as under sudo.
    directory: workingDirectoryOf(main.pid) ?? workingDirectoryOf(rootPid),
  }
}

/** Resolves to what a program prints, which is nothing if it cannot run. */
function outputOf(program: string, args: readonly string[]): Promise<string> {
  return new Promise((resolve) =>
    execFile(program, args, { timeout: TOOL_TIMEOUT_MS }, (_error, stdout) => resolve(stdout)),
  )
}

/** Asks ps and lsof for the foreground job on a terminal device. */
async function foregroundJobFromTools(tty: string): Promise<ForegroundJob | undefined> {
  const columns = ['pid', 'pgid', 'tpgid', 'uid', 'comm'].flatMap((column) => ['-o', `${column}=`])
  const listing = await outputOf('ps', [...columns, '-t', tty.replace('/dev/', '')])
  const members = [...listing.matchAll(PS_ROW)]
    .filter(([, , group, foregroundGroup]) => group === foregroundGroup)
    .map(([, pid, group, , uid, program]) => ({
      pid: Number(pid),
      uid: Number(uid),
      // A login shell's name starts with a dash, as in `-zsh`.
      name: basename(program!).replace(/^-/, ''),
      isLeader: pid === group,
    }))
  const main = members.find(({ isLeader }) => isLeader) ?? members[0]
  if (!main) return undefined
  const { pid, name, uid } = main
  const directory = LSOF_PATH.exec(await outputOf('lsof', ['-a', '-d', 'cwd', '-Fn', '-p', String(pid)]))?.[1]
  return { pid, name, uid, names: members.map((member) => member.name), directory }
}

/** Finds the foreground job on any system. `rootPid` is the pane's first process, and `tty` the path of its device. */
export async function findForegroundJob(rootPid: number, tty: string): Promise<ForegroundJob | undefined> {
  return IS_LINUX ? foregroundJobNow(rootPid) : foregroundJobFromTools(tty)
}
