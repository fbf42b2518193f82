/** The action that runs a shell command with no pane of its own. */
import { spawn, type ChildProcess } from 'node:child_process'
import type { Readable } from 'node:stream'
import { constants } from 'node:os'
import { causeOf, Failure } from '../base/errors.ts'
import { SIGNAL_EXIT_CODE_BASE } from '../base/exit-codes.ts'
import { BYTES_PER_MB } from '../base/units.ts'
import { boolean, mapOf, text } from '../settings/value-types.ts'
import type { Workspace } from '../workspace/model.ts'
import type { ActionContext } from './context.ts'
import { defineAction } from './define.ts'
import { paneArg } from './targets.ts'

const SHELL = '/bin/sh'
/** The shell writes a line to this descriptor if it cannot enter the directory. */
const REFUSAL_DESCRIPTOR = 3
/**
 * The shell changes directory by itself. Starting a process in a directory would make the daemon wait for that
 * directory, which may be on a network mount that does not answer.
 */
const ENTER_DIRECTORY_AND_RUN = [
  `cd -- "$1" || { echo >&${REFUSAL_DESCRIPTOR}; exit 1; }`,
  `exec ${SHELL} -c -- "$2" ${REFUSAL_DESCRIPTOR}>&-`,
].join('; ')

const MAX_RUNNING_COMMANDS = 64
/** Of each of a command's two streams, only this much is kept. */
const MAX_OUTPUT_BYTES = BYTES_PER_MB
/**
 * A background job can keep the shell's output open after the shell has exited. wtx waits this long for the output to
 * close, and then takes what it has.
 */
const OUTPUT_GRACE_MS = 200

interface ShellResult {
  readonly exitCode: number
  readonly output: string
  readonly errors: string
}

/** How many commands of `runShell` are running in each workspace. */
const runningCounts = new WeakMap<Workspace, number>()

function addToRunningCount(workspace: Workspace, change: number): void {
  runningCounts.set(workspace, (runningCounts.get(workspace) ?? 0) + change)
}

/** Reads a stream to its end, so that its writer never blocks. It returns a function that gives the text so far. */
function collect(stream: Readable): () => string {
  const chunks: Buffer[] = []
  let totalBytes = 0
  stream.on('data', (chunk: Buffer) => {
    if (totalBytes < MAX_OUTPUT_BYTES) chunks.push(chunk)
    totalBytes += chunk.length
  })
  return () => {
    const kept = Buffer.concat(chunks).toString('utf8', 0, MAX_OUTPUT_BYTES)
    return totalBytes > MAX_OUTPUT_BYTES ? `${kept}\n[the output after the first megabyte was dropped]\n` : kept
  }
}

/**
 * Waits for the shell to exit, and gives its output. Death by a signal gives 128 plus the signal's number. It rejects if
 * the command could not start in `directory`.
 */
function resultOf(child: ChildProcess, directory: string): Promise<ShellResult> {
  return new Promise((resolve, reject) => {
    child.once('error', (error) => reject(new Failure(`cannot start ${SHELL}: ${causeOf(error)}`)))
    if (!child.stdout || !child.stderr) return
    const readOutput = collect(child.stdout)
    const readErrors = collect(child.stderr)
    const readRefusal = collect(child.stdio[REFUSAL_DESCRIPTOR] as Readable)
    child.once('exit', (code, signal) => {
      const exitCode = code ?? SIGNAL_EXIT_CODE_BASE + constants.signals[signal!]
      const finish = (): void => {
        // No other directory stands in, since a command such as `rm -r build` would do harm there.
        if (readRefusal()) reject(new Failure(`the command did not run: ${directory} is gone or cannot be entered`))
        else resolve({ exitCode, output: readOutput(), errors: readErrors() })
      }
      const timer = setTimeout(finish, OUTPUT_GRACE_MS)
      child.once('close', () => {
        clearTimeout(timer)
        finish()
      })
    })
  })
}

/** Finds whoever is looking at the session of a command in the background. */
function viewerFor({ caller, services, fallbackSession }: ActionContext): ActionContext['caller']['viewer'] {
  const viewers = services.viewers()
  const sessionViewer = viewers.find((each) => fallbackSession && each.shows(fallbackSession))
  // A hook has no client of its own, and its session may have ended, so any client will do for it.
  return caller.viewer ?? sessionViewer ?? (caller.event && viewers[0])
}

/** Shows what a command in the background printed, or why it failed. */
function reportResult(context: ActionContext, commandline: string, result: ShellResult): void {
  const viewer = viewerFor(context)
  if (result.output.trim()) viewer?.show(commandline, result.output)
  if (result.exitCode === 0) return
  const lastError = result.errors.trim().split('\n').at(-1)
  viewer?.notify(`"${commandline}" exited with code ${result.exitCode}${lastError ? `: ${lastError}` : ''}`, 'error')
}

export const runShellAction = defineAction({
  name: 'runShell',
  doc: 'Run a shell command in the background. What it prints is shown in a box.',
  args: {
    commandline: { type: text, required: true, doc: 'The command, for `/bin/sh`.' },
    environment: { type: mapOf(text), doc: 'Variables to add to its environment.' },
    wait: { type: boolean, doc: 'Wait for the command, print its output, and exit with its exit code.' },
    quiet: { type: boolean, doc: 'Show neither its output nor its failure.' },
    pane: { ...paneArg, doc: 'The pane that the command gets as `WTX_PANE`. By default the current one.' },
  },
  title: ({ commandline }) => `Run in the background: ${commandline}`,
  producesOutput: ({ wait }) => wait === true,
  async run(context, { commandline, environment, wait, quiet, pane: target }) {
    const { workspace, caller, services } = context
    // Only a hook's caller has an `event`. Its command needs only its pane's id, so it runs for a closed pane too.
    const pane = caller.event && !target && context.currentPane ? context.currentPane : context.paneAt(target)
    if (commandline.includes('\0')) throw new Failure('a shell command cannot hold a NUL character')
    if ((runningCounts.get(workspace) ?? 0) >= MAX_RUNNING_COMMANDS) {
      throw new Failure(`${MAX_RUNNING_COMMANDS} shell commands are still running, so no more can start`)
    }
    // A key's command runs in the pane's directory. Any other runs in the caller's directory.
    const directory = caller.viewer ? pane.content.cwd : caller.cwd
    if (directory === undefined) throw new Failure('the current directory no longer exists')

    // This tells `wtx tmux` that the command comes from a key pressed in the popup, and does not run inside the popup.
    const keyVariables = caller.viewer && pane.floating?.popup ? { WTX_KEY_POPUP: `%${pane.id}` } : {}
    const paneVariables = { ...workspace.surroundings.paneEnv(caller.env, pane), ...keyVariables }
    const child = spawn(SHELL, ['-c', ENTER_DIRECTORY_AND_RUN, 'sh', directory, commandline], {
      cwd: '/',
      // `causes.variables` names the hooks that led to this command, so that a `wtx` in it cannot set them off again.
      env: { ...paneVariables, ...environment, ...services.events.causes.variables },
      stdio: [caller.event ? 'pipe' : 'ignore', 'pipe', 'pipe', 'pipe'],
      detached: true,
    })
    // A hook's command gets the event on standard input. It may exit without reading it, so a write error is ignored.
    child.stdin?.on('error', () => {}).end(`${JSON.stringify(caller.event)}\n`)
    addToRunningCount(workspace, 1)
    const finished = resultOf(child, directory).finally(() => addToRunningCount(workspace, -1))

    if (!wait) {
      const report = (result: ShellResult): void => {
        if (!quiet) reportResult(context, commandline, result)
      }
      const reported = finished.then(report)
      // A hook runs only once at a time, so it must not count as finished until its command has ended.
      if (caller.event) return reported
      reported.catch((error: unknown) => {
        if (error instanceof Failure) viewerFor(context)?.notify(error.message, 'error')
        else workspace.emit('fault', pane, error)
      })
      return
    }
    const result = await finished
    context.exitCode = result.exitCode
    if (quiet) return
    if (caller.viewer) return reportResult(context, commandline, result)
    if (result.output) caller.print(result.output)
    if (result.errors) context.user.notify(result.errors.trim(), 'error')
  },
})
