/** Copies text to the clipboard of the machine that the daemon runs on, through whichever helper program it has. */
import { spawn } from 'node:child_process'
import type { Environment } from '../base/xdg.ts'
import { findProgram } from '../settings/programs.ts'

interface ClipboardHelper {
  readonly program: string
  readonly args: readonly string[]
  /** The arguments that copy to the primary selection instead, on a system that has one. */
  readonly primaryArgs?: readonly string[]
  /** The environment variable that is set when the program has a clipboard to talk to. */
  readonly requiredVariable?: string
}

/** The programs that copy their standard input, in order of preference. */
const HELPERS: readonly ClipboardHelper[] = [
  { program: 'wl-copy', args: [], primaryArgs: ['--primary'], requiredVariable: 'WAYLAND_DISPLAY' },
  {
    program: 'xclip',
    args: ['-selection', 'clipboard'],
    primaryArgs: ['-selection', 'primary'],
    requiredVariable: 'DISPLAY',
  },
  {
    program: 'xsel',
    args: ['--clipboard', '--input'],
    primaryArgs: ['--primary', '--input'],
    requiredVariable: 'DISPLAY',
  },
  { program: 'pbcopy', args: [] },
  { program: 'clip.exe', args: [], requiredVariable: 'WSL_DISTRO_NAME' },
]

const HELPER_TIMEOUT_MS = 5000

/** In OSC 52, a string of letters says where a copy goes, and each letter is called a target. `c` is the clipboard. */
export const CLIPBOARD_TARGET = 'c'
const PRIMARY_TARGET = 'p'
/** This letter leaves the choice to the terminal. */
const USUAL_TARGET = 's'

/** Whether a copy with these OSC 52 target letters goes to the clipboard. */
export function targetsClipboard(targets: string): boolean {
  return targets.includes(CLIPBOARD_TARGET) || targets.includes(USUAL_TARGET)
}

/** The system's two stores of copied text. `primary` is the one that X11 and Wayland paste with the middle button. */
type Selection = 'clipboard' | 'primary'

/** Returns the command line of the first helper that is installed and can work in this environment. */
export function clipboardProgram(env: Environment, selection: Selection = 'clipboard'): string[] | undefined {
  const helper = HELPERS.find(({ program, requiredVariable }) => {
    const hasClipboard = requiredVariable === undefined || env[requiredVariable]
    return hasClipboard && findProgram(program, env)
  })
  const args = selection === 'primary' ? helper?.primaryArgs : helper?.args
  return helper && args && [helper.program, ...args]
}

/**
 * A selection has an entry here while a helper is copying to it. The entry's value is the newest copy that waits for
 * that helper to end, if any does.
 */
const runningCopies = new Map<Selection, { text: string; env: Environment } | undefined>()

function finishRunningCopy(selection: Selection): void {
  const next = runningCopies.get(selection)
  runningCopies.delete(selection)
  if (next) copyToSelection(selection, next.text, next.env)
}

/** Copies the text to each of OSC 52's targets that a helper can reach. */
export function copyLocally(text: string, env: Environment, targets: string): void {
  if (targetsClipboard(targets)) copyToSelection('clipboard', text, env)
  if (targets.includes(PRIMARY_TARGET)) copyToSelection('primary', text, env)
}

/**
 * Starts a helper that copies the text, if there is one. A program in a pane can copy without end, so only one helper
 * runs at a time, and only the newest text waits for it.
 */
function copyToSelection(selection: Selection, text: string, env: Environment): void {
  if (runningCopies.has(selection)) {
    runningCopies.set(selection, { text, env })
    return
  }
  const [program, ...args] = clipboardProgram(env, selection) ?? []
  if (!program) return

  const child = spawn(program, args, {
    env,
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    timeout: HELPER_TIMEOUT_MS,
  })
  runningCopies.set(selection, undefined)
  child.once('exit', () => finishRunningCopy(selection))
  child.once('error', () => finishRunningCopy(selection))
  child.unref()
  // A helper may exit without reading the text. That must not be an error in the daemon.
  child.stdin?.on('error', () => {})
  child.stdin?.end(text)
}
