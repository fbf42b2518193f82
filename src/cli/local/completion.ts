/** `wtx completion`: prints a shell's completion script, and finds the candidates that such a script asks for. */
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import type { Completion, Flag, Flags } from '../../actions/syntax.ts'
import { WTX_ARGV } from '../../protocol/installation.ts'
import { socketPath } from '../../protocol/socket-path.ts'
import { oneOf } from '../../settings/value-types.ts'
import { visible } from '../../text/visible.ts'
import { GLOBAL_FLAGS, readLeadingOptions, spellingsOf } from '../global-flags.ts'
import { completionScript, SHELLS } from './completion-scripts.ts'
import { defineCommand, type Invocation } from './define.ts'
import { readDocument } from './read-document.ts'
import { settingsFor } from './settings.ts'

const DAEMON_TIMEOUT_MS = 3000

/** These answers tell the script to have the shell complete a path by itself. */
const SHELL_DIRECTIVES = [':file', ':directory']

/** A quote, or a backslash with the character that it escapes. The character is captured. */
const SHELL_QUOTING = /\\(.)|['"]/g

/** What can stand at some point of a command line: a kind of thing to look up, or a fixed list of words. */
type Expected = Completion | readonly string[]

/** Runs a listing command with `--json`. With no daemon the list is empty, since pressing Tab must not start one. */
function listFromDaemon<T>({ env }: Invocation, command: string): T[] {
  if (!existsSync(socketPath(env))) return []
  const [node, launcher] = WTX_ARGV
  const json = execFileSync(node, [launcher, command, '--json'], {
    env,
    encoding: 'utf8',
    timeout: DAEMON_TIMEOUT_MS,
    stdio: ['ignore', 'pipe', 'ignore'],
  })
  return JSON.parse(json) as T[]
}

/** The notebook that a command is about: the file that `run` names, or else the first that is open in a pane. */
function findNotebook(invocation: Invocation, commandWords: readonly string[]): string | undefined {
  const [commandName, ...args] = commandWords
  if (commandName === 'run') return args.find((word) => existsSync(word))
  const panes = listFromDaemon<{ file?: string }>(invocation, 'list-panes')
  // A notebook from a web address is passed over, so that Tab never starts a download.
  return panes.find(({ file }) => file?.startsWith('/'))?.file
}

async function namesInNotebook(
  kind: 'block' | 'section',
  invocation: Invocation,
  commandWords: readonly string[],
): Promise<string[]> {
  const file = findNotebook(invocation, commandWords)
  if (!file) return []
  const { document } = await readDocument(file, invocation)
  if (kind === 'section') return document.headings.map(({ title }) => title)
  return document.blocks.filter(({ runnable }) => runnable).map(({ name }) => name)
}

/** Everything of one kind, whether or not it fits what has been typed. */
async function lookUp(kind: Completion, invocation: Invocation, commandWords: readonly string[]): Promise<string[]> {
  switch (kind) {
    case 'file':
    case 'directory':
      return [`:${kind}`]
    case 'command': {
      const commands = Object.values(invocation.commands).flat()
      // The other names are aliases.
      return commands.map(({ names }) => names[0])
    }
    case 'action':
      // An action with `noEffect` exists only so that Windows Terminal's settings files load.
      return invocation.catalog.actions.filter(({ noEffect }) => !noEffect).map(({ name }) => name)
    case 'profile': {
      const { profiles } = settingsFor(invocation)
      return profiles.filter(({ hidden }) => !hidden).map(({ name }) => name)
    }
    case 'scheme':
      return [...settingsFor(invocation).schemes.keys()]
    case 'session':
      return listFromDaemon<{ name: string }>(invocation, 'list-sessions').map(({ name }) => name)
    case 'block':
    case 'section':
      return namesInNotebook(kind, invocation, commandWords)
  }
}

/** The words of the last command: those after the last `;`, or else after the global options. */
function wordsOfLastCommand(words: readonly string[]): readonly string[] {
  const lastSemicolon = words.lastIndexOf(';')
  return words.slice(lastSemicolon === -1 ? readLeadingOptions(words).wordCount : lastSemicolon + 1)
}

/** The flag that this word is, if it is one that takes a value. */
function flagAwaitingValue(word: string, flags: Flags): Flag | undefined {
  if (!word.startsWith('-')) return undefined
  const spelling = word.replace(/^--?/, '')
  const entry = Object.entries(flags).find(([name, flag]) => flag.value && spellingsOf(name, flag).includes(spelling))
  return entry?.[1]
}

/** What can stand where the current word is being typed. */
function expectedAfter(earlierWords: readonly string[], currentWord: string, invocation: Invocation): Expected {
  const commands = Object.values(invocation.commands).flat()
  const [commandName] = wordsOfLastCommand(earlierWords)
  const syntax = commands.find(({ names }) => names.includes(commandName ?? ''))
  // Before a command is named, a line takes the global options and the flags of `new-tab`, its default command.
  const defaultFlags = commands.find(({ names }) => names.includes('new-tab'))?.flags
  const flags: Flags = syntax ? (syntax.flags ?? {}) : { ...defaultFlags, ...GLOBAL_FLAGS }

  const flag = flagAwaitingValue(earlierWords.at(-1) ?? '', flags)
  if (flag) return flag.completes ?? []
  if (currentWord.startsWith('-')) return Object.keys(flags).map((name) => `--${name}`)
  if (commandName === undefined) return 'command'
  if (syntax?.completes) return syntax.completes
  // Trailing operands are a program and its arguments.
  return syntax?.trailing ? 'file' : []
}

/** The candidates for the last of these words, which still have the quotes that the user typed. */
async function completeLastWord(invocation: Invocation, typedWords: readonly string[]): Promise<string[]> {
  const words = typedWords.map((word) => word.replace(SHELL_QUOTING, '$1'))
  const earlierWords = words.slice(0, -1)
  const currentWord = words.at(-1) ?? ''

  const expected = expectedAfter(earlierWords, currentWord, invocation)
  const candidates =
    typeof expected === 'string' ? await lookUp(expected, invocation, wordsOfLastCommand(earlierWords)) : expected
  return candidates.filter((candidate) => {
    if (SHELL_DIRECTIVES.includes(candidate)) return true
    const hasControlCharacters = visible(candidate) !== candidate
    return candidate.startsWith(currentWord) && !hasControlCharacters
  })
}

export const completionCommand = defineCommand({
  names: ['completion'],
  doc: 'Print the completion script for bash, zsh or fish. With words after --, print what can complete the last.',
  operands: 'SHELL [WORD...]',
  completes: SHELLS,
  standsAlone: true,
  examples: ['completion bash >> ~/.bashrc', 'completion fish > ~/.config/fish/completions/wtx.fish'],
  async run(invocation, _flags, [shellName, ...words]) {
    const shell = oneOf(SHELLS).parse(shellName)
    if (words.length === 0) return invocation.print(completionScript(shell))
    const candidates = await completeLastWord(invocation, words)
    invocation.print(candidates.map((candidate) => `${candidate}\n`).join(''))
  },
})
