/** Starts bash, zsh and fish so that they load wtx's marks after the user's own files, which stay untouched. */
import { createHash } from 'node:crypto'
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { quoteWord } from '../base/shell-words.ts'
import { encodePaste } from '../input/encode.ts'
import { packagePath } from '../protocol/installation.ts'
import { findProgram } from '../settings/programs.ts'
import type { Launch } from './launch.ts'

export type IntegratedShell = 'bash' | 'zsh' | 'fish'

/** The key that each integration binds to putting aside whatever is half typed. No keyboard has it. */
const CLEAR_LINE_KEY = '\x1b[9001~'
/** The key at which fish takes its command line from a file, and deletes that. */
const LOAD_LINE_KEY = '\x1b[9004~'
/** fish takes a time that grows with the square of a paste's length. */
const LONGEST_FISH_PASTE = 400

const handoverFile = (nonce: string): string =>
  join(tmpdir(), `wtx-${createHash('sha256').update(nonce).digest('hex').slice(0, 24)}`)

/** What to send, piece by piece, to have this text as the whole command line. */
export function keysForLine(shell: IntegratedShell, nonce: string, text: string): string[] {
  if (shell !== 'fish' || text.length <= LONGEST_FISH_PASTE) return [CLEAR_LINE_KEY, encodePaste(text, true)]
  rmSync(handoverFile(nonce), { force: true })
  writeFileSync(handoverFile(nonce), text, { flag: 'wx', mode: 0o600 })
  return [CLEAR_LINE_KEY, LOAD_LINE_KEY]
}

const HARMLESS_OPTION = /^(-[il]+|--login|--interactive|--noprofile|--norc|-f|--no-rcs|--no-config|-N)$/

/** Which shell this is, if it is one that would be interactive and that wtx can mark. */
export function shellOf({
  argv: [program = '', ...args],
  env,
}: Pick<Launch, 'argv' | 'env'>): IntegratedShell | undefined {
  const name = basename(program)
  if (name !== 'bash' && name !== 'zsh' && name !== 'fish') return undefined
  // macOS's own bash is 3.2, which has neither PS0 nor bracketed paste.
  if (process.platform === 'darwin' && findProgram(program, env) === '/bin/bash') return undefined
  return args.every((arg) => HARMLESS_OPTION.test(arg)) && existsSync(packagePath('defaults', 'shell'))
    ? name
    : undefined
}

export function integrate(launch: Launch, shell: IntegratedShell, nonce: string): Launch {
  const [program, ...args] = launch.argv as [string, ...string[]]
  const script = (name: string): string => packagePath('defaults', 'shell', name)
  const has = (pattern: RegExp): boolean => args.some((arg) => pattern.test(arg))
  const env = { ...launch.env, WTX_NONCE: nonce }
  switch (shell) {
    case 'bash': {
      const startup = has(/^(-i*l|--login)/) ? (has(/^--noprofile/) ? 'none' : 'login') : has(/^--norc/) ? 'none' : 'rc'
      return { ...launch, argv: [program, '--rcfile', script('wtx.bash')], env: { ...env, WTX_STARTUP: startup } }
    }
    case 'zsh': {
      const skipsFiles = /^(-f|--no-rcs)$/
      const own = {
        ZDOTDIR: script('zsh'),
        WTX_ZDOTDIR: launch.env.ZDOTDIR ?? '',
        WTX_STARTUP: has(skipsFiles) ? 'none' : 'rc',
      }
      return { ...launch, argv: [program, ...args.filter((arg) => !skipsFiles.test(arg))], env: { ...env, ...own } }
    }
    case 'fish':
      return {
        ...launch,
        argv: [program, ...args, '--init-command', `source ${quoteWord(script('wtx.fish'))}`],
        env: { ...env, WTX_HANDOVER: handoverFile(nonce) },
      }
  }
}
