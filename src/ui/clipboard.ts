import { spawn } from 'node:child_process'
import type { Environment } from '../base/xdg.ts'
import { findProgram } from '../settings/programs.ts'

/** Each with the variable that shows that it has a display to talk to. */
const PROGRAMS: readonly (readonly [needs: string | undefined, ...argv: string[]])[] = [
  ['WAYLAND_DISPLAY', 'wl-copy'],
  ['DISPLAY', 'xclip', '-selection', 'clipboard'],
  ['DISPLAY', 'xsel', '--clipboard', '--input'],
  [undefined, 'pbcopy'],
  ['WSL_DISTRO_NAME', 'clip.exe'],
]

export function clipboardProgram(env: Environment): string[] | undefined {
  const [, ...argv] = PROGRAMS.find(([needs, program]) => (!needs || env[needs]) && findProgram(program!, env)) ?? []
  return argv.length > 0 ? argv : undefined
}

let copying = false
let next: (() => void) | undefined

/** One at a time, and then only the newest, since a program can copy without end. */
export function copyLocally(text: string, env: Environment): void {
  if (copying) {
    next = () => copyLocally(text, env)
    return
  }
  const [program, ...args] = clipboardProgram(env) ?? []
  if (!program) return
  const finished = (): void => {
    const waiting = next
    ;[copying, next] = [false, undefined]
    waiting?.()
  }
  const child = spawn(program, args, { env, stdio: ['pipe', 'ignore', 'ignore'], detached: true, timeout: 5000 })
  copying = true
  child.once('exit', finished).once('error', finished).unref()
  child.stdin?.on('error', () => {}).end(text)
}
