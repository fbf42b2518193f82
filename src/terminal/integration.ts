/** Starts bash, zsh and fish so that they load wtx's marks after the user's own files, which stay untouched. */
import { existsSync } from 'node:fs'
import { basename } from 'node:path'
import { packagePath } from '../protocol/installation.ts'
import { findProgram } from '../settings/programs.ts'
import { quoteWord } from '../text/shell-words.ts'
import type { Launch } from './launch.ts'

export type IntegratedShell = 'bash' | 'zsh' | 'fish'

/** The key that each integration binds to putting aside whatever is half typed. No keyboard has it. */
export const CLEAR_LINE_KEY = '\x1b[9001~'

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
      return { ...launch, argv: [program, ...args, '--init-command', `source ${quoteWord(script('wtx.fish'))}`], env }
  }
}
