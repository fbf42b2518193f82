/** Tells from a command's text whether it leaves the user at the prompt of another shell. */
import { basename } from 'node:path'
import { forEachChild, parse, type SyntaxNode } from 'unbash'
import { shellOpenedBy, type OpenedShell } from './login-programs.ts'

/** What a command line does that leads to another shell. */
export interface ShellOpening {
  /** A `login` leads to another host, container or user. A `shell` is a subshell of the same user on the same host. */
  readonly kind: OpenedShell
  /** Whether the new shell takes the place of the one that ran the command, as `exec` makes it do. */
  readonly replacesShell: boolean
  /** Whether nothing else on the line could show a prompt, so that a prompt which appears is the new shell's. */
  readonly isAlone: boolean
}

type SimpleCommand = Extract<SyntaxNode, { type: 'Command' }>

/** A longer text is a script or a here-document, and parsing it would keep the daemon's thread for too long. */
const MAX_LOGIN_LENGTH = 16 * 1024

/** Most commands are words with no quotes, operators or keyword, which are not worth the parser's time. */
const PLAIN_WORDS = /^(?! *(time|coproc)\b)[\w ./:@%,+-]*$/

/** Commands that often stand beside a login, and that never show a prompt. The empty name is a bare assignment's. */
const SILENT_COMMAND = /^(|cd|pushd|export|unset|set|umask|clear|echo|printf|true|false|:|test|\[|sleep|exit|mkdir)$/

/** `exit`, `logout` or `exit 3`, with nothing else on the line but a comment. */
const EXIT_ALONE = /^\s*(?:exit|logout)(?:\s+(?<code>\d+))?\s*;?\s*(?:#.*)?$/

/** Whether a redirection gives the command another input than the keyboard: `< file`, `<<END` or `<<< text`. */
function takesInput(redirect: SimpleCommand['redirects'][number], text: string): boolean {
  return /^0?</.test(text.slice(redirect.pos, redirect.end))
}

/**
 * The simple commands of a text that can read the keyboard. That leaves out those in the background, after a pipe, in a
 * substitution or a function, or with redirected input.
 */
function keyboardCommands(text: string): SimpleCommand[] {
  const found: SimpleCommand[] = []
  const visit = (node: SyntaxNode): void => {
    const isRedirected = 'redirects' in node && node.redirects.some((redirect) => takesInput(redirect, text))
    if (isRedirected || node.type === 'Function' || node.type === 'Word') return
    if (node.type === 'Statement' && node.background) return
    if (node.type === 'Command') found.push(...withoutBashBridge(node))
    else if (node.type === 'Pipeline' && node.commands[0]) visit(node.commands[0])
    else forEachChild(node, visit)
  }
  visit(parse(text))
  return found
}

/** wtx has fish run some commands as `wtx_bash -c 'COMMAND'`. This returns the commands that such a one stands for. */
function withoutBashBridge(command: SimpleCommand): SimpleCommand[] {
  const [program, , code] = wordsOf(command)
  if (program !== 'wtx_bash' || code === undefined) return [command]
  // An `exec` there replaces only that bash, and not the shell at the prompt.
  return keyboardCommands(code).filter(({ name }) => name?.value !== 'exec')
}

function wordsOf({ name, args }: SimpleCommand): string[] {
  return name ? [name.value, ...args.map((arg) => (arg.type === 'Word' ? arg.value : arg.text))] : []
}

/**
 * Finds a login or an interactive shell in a command line. One with a command, script or input of its own does not
 * count.
 */
export function shellOpeningIn(text: string): ShellOpening | undefined {
  if (text.length > MAX_LOGIN_LENGTH) return undefined
  if (PLAIN_WORDS.test(text) && !shellOpenedBy(text.trim().split(/ +/))) return undefined
  let commands: string[][]
  try {
    commands = keyboardCommands(text).map(wordsOf)
  } catch {
    // The text is nested too deeply to be a login.
    return undefined
  }
  const openers = commands.filter((words) => shellOpenedBy(words))
  const opener = openers.find((words) => shellOpenedBy(words) === 'login') ?? openers[0]
  if (!opener) return undefined
  const others = commands.filter((words) => !openers.includes(words))
  return {
    kind: shellOpenedBy(opener)!,
    replacesShell: opener[0] === 'exec',
    isAlone: others.every(([program = '']) => SILENT_COMMAND.test(basename(program))),
  }
}

/**
 * Recognises a line that is only `exit` or `logout`. `hasCode` says whether it gives an exit code, as `exit 3` does.
 */
export function shellExitIn(text: string): { hasCode: boolean } | undefined {
  const match = EXIT_ALONE.exec(text)
  return match ? { hasCode: match.groups!.code !== undefined } : undefined
}
