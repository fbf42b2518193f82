/**
 * Starts bash, zsh and fish so that they load wtx's scripts in `defaults/shell/`, which add shell marks after the
 * user's own files have run, and makes the keys by which a command line is entered in such a shell.
 */
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { quoteWord } from '../base/shell-words.ts'
import { encodePaste } from '../input/encode.ts'
import { packagePath } from '../protocol/installation.ts'
import { findProgram } from '../settings/programs.ts'
import type { Launch } from './launch.ts'
import { fishLineFile, strayInputFlagOf } from './shell-files.ts'

export type IntegratedShell = 'bash' | 'zsh' | 'fish'

/** The escape sequences of made-up keys. No keyboard sends them, and the scripts bind each to a job. */
const KEY = {
  /** Puts aside whatever is half typed. */
  clearLine: '\x1b[9001~',
  /** bash: makes "!" plain text for this line. */
  literalLine: '\x1b[9003~',
  /** fish: takes the command line from a file, and deletes the file. */
  loadLine: '\x1b[9004~',
  /** bash and zsh: forms one key with the start of the paste that follows, so the user's paste handler never runs. */
  beforePaste: '\x1b[9005~',
  /** Forms one key with the Enter that follows, so that nothing which the user has bound to Enter runs. */
  beforeEnter: '\x1b[9006~',
  /** With the start of a shell's nonce after it, this enters the line in that shell, and in no other. */
  enterInShell: '\x1b[9010~',
  /** fish: inserts a space. */
  space: '\x1b[9007~',
}

/** zsh and fish: leaves an unfinished command of several lines for a new prompt, and keeps its text for the kill ring. */
export const LEAVE_UNFINISHED_COMMAND_KEY = '\x1b[9009~'

/** How much of a shell's nonce follows `KEY.enterInShell`. The scripts and typed-input.ts expect this many digits. */
const NONCE_DIGITS_IN_KEY = 6
/** The time that fish takes over a paste grows with the square of its length. */
const MAX_FISH_PASTE_LENGTH = 400
/** What bash may expand from its history: "!" before a word, as in `echo "hi!x"`, or "^" at the start of a line. */
const HISTORY_EXPANSION = /![^ \t\n=]|^\^/m

/**
 * The pieces to write, in order, to have this text as the whole command line. Enter (`\r`) must be the next thing that
 * is written after them.
 */
export function keysForLine(shell: IntegratedShell, nonce: string, text: string): string[] {
  return [KEY.clearLine, ...keysForText(shell, nonce, text), KEY.beforeEnter]
}

/**
 * As `keysForLine`, but for an inner shell, and with the key that enters the line. Only that shell knows this key. So
 * if the shell ends while the keys are on their way, the shell around it does not run the line.
 */
export function keysToRunInInnerShell(shell: IntegratedShell, nonce: string, text: string): string[] {
  return [KEY.clearLine, ...keysForText(shell, nonce, text), KEY.enterInShell + nonce.slice(0, NONCE_DIGITS_IN_KEY)]
}

function keysForText(shell: IntegratedShell, nonce: string, text: string): string[] {
  if (shell === 'fish') return keysForFishText(nonce, text)
  const paste = [KEY.beforePaste, encodePaste(text, true)]
  // `KEY.literalLine` runs a command in bash, so it is sent only when it is needed.
  return shell === 'bash' && HISTORY_EXPANSION.test(text) ? [KEY.literalLine, ...paste] : paste
}

function keysForFishText(nonce: string, text: string): string[] {
  if (text.length > MAX_FISH_PASTE_LENGTH) {
    rmSync(fishLineFile(nonce), { force: true })
    writeFileSync(fishLineFile(nonce), text, { flag: 'wx', mode: 0o600 })
    return [KEY.loadLine]
  }
  // fish drops the spaces at the start of a paste, and they are what keeps a command out of its history.
  const unindented = text.replace(/^ +/, '')
  const spaces = Array.from({ length: text.length - unindented.length }, () => KEY.space)
  return [...spaces, encodePaste(unindented, true)]
}

/** The options that leave a shell interactive, and that `integrate` knows how to keep. */
const SUPPORTED_OPTION = /^(-[il]+|--login|--interactive|--noprofile|--norc|-f|--no-rcs|--no-config|-N)$/
/** For example `-l`, `-il` or `--login`. */
const LOGIN_OPTION = /^(-i*l|--login)/
/** These options stop zsh from reading its start-up files. */
const ZSH_NO_FILES_OPTION = /^(-f|--no-rcs)$/

/** Says which shell a launch starts, if it is an interactive one to which wtx can add shell marks. */
export function shellOf({ argv, env }: Pick<Launch, 'argv' | 'env'>): IntegratedShell | undefined {
  const [program = '', ...args] = argv
  const name = basename(program)
  if (name !== 'bash' && name !== 'zsh' && name !== 'fish') return undefined
  // macOS's own bash is 3.2, which has neither PS0 nor bracketed paste.
  if (process.platform === 'darwin' && findProgram(program, env) === '/bin/bash') return undefined
  // With this variable bash starts in POSIX mode, and reads other start-up files than the script does.
  if (name === 'bash' && env.POSIXLY_CORRECT !== undefined) return undefined
  if (!args.every((arg) => SUPPORTED_OPTION.test(arg))) return undefined
  return existsSync(packagePath('defaults', 'shell')) ? name : undefined
}

/** Changes a launch so that the shell loads wtx's script, whose shell marks will carry this nonce. */
export function integrate(launch: Launch, shell: IntegratedShell, nonce: string): Launch {
  const withNonce = {
    ...launch,
    // WTX_STRAY_INPUT_FLAG names a file. If it exists at a prompt, the shell drops what a program left unread.
    env: { ...launch.env, WTX_NONCE: nonce, WTX_STRAY_INPUT_FLAG: strayInputFlagOf(nonce) },
  }
  switch (shell) {
    case 'bash':
      return integrateBash(withNonce)
    case 'zsh':
      return integrateZsh(withNonce)
    case 'fish':
      return integrateFish(withNonce, nonce)
  }
}

const scriptPath = (name: string): string => packagePath('defaults', 'shell', name)

/** WTX_STARTUP tells the script which of the user's start-up files to read: `rc`, `login` or `none`. */
function integrateBash(launch: Launch): Launch {
  const [program = '', ...args] = launch.argv
  const isLogin = args.some((arg) => LOGIN_OPTION.test(arg))
  const readsFiles = !args.includes(isLogin ? '--noprofile' : '--norc')
  const shortOptions = args.filter((arg) => !arg.startsWith('--'))
  const script = scriptPath('wtx.bash')

  if (readsFiles && !isLogin) {
    return {
      ...launch,
      argv: [program, '--rcfile', script, ...shortOptions],
      env: { ...launch.env, WTX_STARTUP: 'rc' },
    }
  }
  // A login shell ignores --rcfile, and with that option Debian's bash reads the system's bashrc. In POSIX mode, bash
  // reads only the file that ENV names. It expands ENV first, so the path itself goes in another variable.
  const userEnv: Launch['env'] = launch.env.ENV === undefined ? {} : { WTX_USER_ENV: launch.env.ENV }
  return {
    ...launch,
    argv: [program, '--posix', ...(isLogin ? ['--login'] : []), ...shortOptions],
    env: {
      ...launch.env,
      ...userEnv,
      ENV: '${WTX_SCRIPT}',
      WTX_SCRIPT: script,
      WTX_STARTUP: readsFiles ? 'login' : 'none',
    },
  }
}

function integrateZsh(launch: Launch): Launch {
  // With `-f` or `--no-rcs`, zsh would skip wtx's script too, so the script turns the other files off itself.
  const argv = launch.argv.filter((arg) => !ZSH_NO_FILES_OPTION.test(arg))
  const readsFiles = argv.length === launch.argv.length
  return {
    ...launch,
    argv,
    env: {
      ...launch.env,
      ZDOTDIR: scriptPath('zsh'),
      // The script puts the user's own ZDOTDIR back from this. An empty value means that there was none.
      WTX_ZDOTDIR: launch.env.ZDOTDIR ?? '',
      WTX_STARTUP: readsFiles ? 'rc' : 'none',
    },
  }
}

function integrateFish(launch: Launch, nonce: string): Launch {
  return {
    ...launch,
    argv: [...launch.argv, '--init-command', `builtin source ${quoteWord(scriptPath('wtx.fish'))}`],
    // WTX_HANDOVER names the file that `KEY.loadLine` reads. It has nothing to do with a daemon's hand-over.
    env: { ...launch.env, WTX_HANDOVER: fishLineFile(nonce) },
  }
}
