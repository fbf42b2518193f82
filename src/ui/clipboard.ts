/** Copies text to the clipboard of the machine that the daemon runs on, through whichever helper program it has. */
import { spawn } from 'node:child_process'
import type { Environment } from '../base/xdg.ts'
import { findProgram } from '../settings/programs.ts'

interface ClipboardHelper {
  readonly program: string
  readonly args: readonly string[]
  /** The environment variable that is set when the program has a clipboard to talk to. */
  readonly requiredVariable?: string
}

/** The programs that copy their standard input, in order of preference. */
const HELPERS: readonly ClipboardHelper[] = [
  { program: 'wl-copy', args: [], requiredVariable: 'WAYLAND_DISPLAY' },
  { program: 'xclip', args: ['-selection', 'clipboard'], requiredVariable: 'DISPLAY' },
  { program: 'xsel', args: ['--clipboard', '--input'], requiredVariable: 'DISPLAY' },
  { program: 'pbcopy', args: [] },
  { program: 'clip.exe', args: [], requiredVariable: 'WSL_DISTRO_NAME' },
]

const HELPER_TIMEOUT_MS = 5000

/** Returns the command line of the first helper that is installed and can work in this environment. */
export function clipboardProgram(env: Environment): string[] | undefined {
  const helper = HELPERS.find(({ program, requiredVariable }) => {
    const hasClipboard = requiredVariable === undefined || env[requiredVariable]
    return hasClipboard && findProgram(program, env)
  })
  return helper && [helper.program, ...helper.args]
}

/** The copy whose helper is running, and the newest copy that has been asked for since it started. */
let runningCopy: { next?: { text: string; env: Environment } } | undefined

function finishRunningCopy(): void {
  const next = runningCopy?.next
  runningCopy = undefined
  if (next) copyLocally(next.text, next.env)
}

/**
 * Starts a helper that copies the text, if there is one. A program in a pane can copy without end, so only one helper
 * runs at a time, and only the newest text waits for it.
 */
export function copyLocally(text: string, env: Environment): void {
  if (runningCopy) {
    runningCopy.next = { text, env }
    return
  }
  const [program, ...args] = clipboardProgram(env) ?? []
  if (!program) return

  const child = spawn(program, args, {
    env,
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    timeout: HELPER_TIMEOUT_MS,
  })
  runningCopy = {}
  child.once('exit', finishRunningCopy)
  child.once('error', finishRunningCopy)
  child.unref()
  // A helper may exit without reading the text. That must not be an error in the daemon.
  child.stdin?.on('error', () => {})
  child.stdin?.end(text)
}
