/** tmux's commands that run a shell command, or other tmux commands. */
import { resolve } from 'node:path'
import { setImmediate as letOthersRun } from 'node:timers/promises'
import { Failure } from '../../base/errors.ts'
import { expandToShellCommand } from '../../format/expand.ts'
import { isTrue } from '../../format/modifiers.ts'
import { parseFormat } from '../../format/parse.ts'
import type { Dialogs } from '../../input/dialogs.ts'
import type { Command } from '../../settings/action-catalog.ts'
import { commandWordsOf } from '../../tmux/bindings.ts'
import { readScript, ScriptError, type Statement } from '../../tmux/script.ts'
import { parseSupportedCommand, type SupportedCommand } from '../../tmux/support.ts'
import type { Pane } from '../../workspace/model.ts'
import { panePosition } from '../../workspace/numbering.ts'
import { ActionContext } from '../context.ts'
import { readCallersFile } from '../paste-buffer.ts'
import { pinTargets } from './pinned-targets.ts'
import { Translator, type Translations } from './translator.ts'

const MAX_OPEN_FILES = 16

/** Matches a config file's `NAME=value`, and captures both. */
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s

/** Matches where `command-prompt` puts its answer: `%%`, `%%%` or `%1`. */
const ANSWER_MARK = /%%%?|%1(?!\d)/g

/**
 * Returns where to ask the user a question. As in tmux, a script's question appears on a client that shows the pane's
 * session.
 */
function dialogsFor({ context: { caller, services } }: Translator, { session }: Pane): Dialogs {
  return caller.viewer ?? services.viewers().find((viewer) => viewer.shows(session)) ?? caller.user
}

/**
 * Makes the `runShell` action for a command that is written as a format. The values of its variables go into the
 * environment and not into the script, so that a directory named `$(reboot)` runs nothing.
 */
function shellAction(tmux: Translator, format: string, pane: Pane): Command {
  // The script may pass `#P` back to `wtx tmux`, which numbers a script's panes by their position in the layout.
  const { script, env } = expandToShellCommand(parseFormat(format), tmux.scopeAt(pane, panePosition))
  return { action: 'runShell', commandline: script, environment: env }
}

function parseCommands({ context }: Translator, text = ''): SupportedCommand[] {
  return commandWordsOf(text, context.caller.env).map(parseSupportedCommand)
}

/** Parses a command of a prompt's template. It returns none if the words make sense only with the answer in them. */
function parseIfComplete(words: readonly string[]): SupportedCommand[] {
  try {
    return [parseSupportedCommand(words)]
  } catch (error) {
    if (error instanceof Failure) return []
    throw error
  }
}

/**
 * Starts `work` without waiting for it, so the rest of the line runs and the caller may exit. If the work fails, the
 * error is shown only on attached clients.
 */
function runInBackground(tmux: Translator, pane: Pane, work: (background: Translator) => Promise<void>): void {
  const { services, caller, workspace } = tmux.context
  const { viewer, user, cwd, env } = caller
  const print = (text: string): void => viewer?.show('tmux', text)
  // The work outlives its caller, so it gets a signal that is never aborted.
  const signal = new AbortController().signal
  const context = new ActionContext(services, { viewer, user, cwd, env, print, signal }, pane.session)
  context.currentPane = pane
  context.guardNumber = tmux.context.guardNumber
  const background = new Translator(context, tmux.translations)
  background.numbersPanesByPosition = tmux.numbersPanesByPosition
  work(background).catch((error: unknown) => workspace.emit('fault', pane, error))
}

/**
 * The state of one open `%if … %endif`. It is `waiting` while no branch has been taken, `taken` inside the branch that
 * runs, and `done` in the branches after that.
 */
type Condition = 'waiting' | 'taken' | 'done'

/**
 * Updates the stack of open conditions for a `%if`, `%elif`, `%else` or `%endif`. Returns false for any other
 * statement.
 */
function followCondition(tmux: Translator, [keyword, format = '']: readonly string[], open: Condition[]): boolean {
  if (!['%if', '%elif', '%else', '%endif'].includes(keyword!)) return false
  const state = keyword === '%if' ? 'waiting' : open.pop()
  if (state === undefined) throw new Failure(`${keyword} has no %if`)
  if (keyword === '%endif') return true
  const holds = keyword === '%else' || isTrue(tmux.expand(format, tmux.hasSession ? tmux.current : undefined))
  if (state === 'waiting') open.push(holds ? 'taken' : 'waiting')
  else open.push('done')
  return true
}

/** Runs a config file. A line that fails is reported with its number, and the rest still run. */
async function runFile(tmux: Translator, text: string, name: string): Promise<void> {
  const variables = new Map(Object.entries(tmux.context.caller.env))
  const conditions: Condition[] = []
  const report = (line: number, error: unknown): void => {
    if (!(error instanceof Failure)) throw error
    tmux.context.user.notify(`${name}:${line}: ${error.message}`, 'error')
    tmux.exitCode = 1
  }
  const runStatement = async ({ words }: Statement): Promise<void> => {
    if (followCondition(tmux, words, conditions) || conditions.some((state) => state !== 'taken')) return
    const [, variable, value] = ASSIGNMENT.exec(words[0]!) ?? []
    if (variable) variables.set(variable, value!)
    const commandWords = variable ? words.slice(1) : words
    if (commandWords.length > 0) await tmux.runCommands([parseSupportedCommand(commandWords)])
  }

  try {
    for (const statement of readScript(text, (variable) => variables.get(variable))) {
      await runStatement(statement).catch((error: unknown) => report(statement.line, error))
      await letOthersRun()
    }
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error
    report(error.line, error)
  }
}

/**
 * Runs the config file that `source-file` names. With `isOptional` (`-q`), a file that cannot be read counts as empty.
 */
async function sourceFile(tmux: Translator, name: string, { isOptional }: { isOptional: boolean }): Promise<void> {
  const { openFiles, context } = tmux
  const path = resolve(context.caller.cwd ?? '/', name)
  if (openFiles.includes(path)) throw new Failure(`${name} sources itself`)
  if (openFiles.length >= MAX_OPEN_FILES) throw new Failure(`files are sourced more than ${MAX_OPEN_FILES} deep`)
  const text = await readCallersFile(context, name).catch((error: unknown) => {
    if (!isOptional) throw error
    return ''
  })
  // A file was written for tmux, so from here on panes are numbered by position, even if a key started this line.
  tmux.numbersPanesByPosition = true
  openFiles.push(path)
  await runFile(tmux, text, name).finally(() => openFiles.pop())
}

/** `flags` has tmux's flags by their letters: `flags.t` is the value of `-t`, and `'b' in flags` tests for `-b`. */
export const scriptTranslations = {
  async 'run-shell'(tmux, { flags, operands: [format] }) {
    if (format === undefined) return
    const pane = tmux.findEvenPopup(flags.t, 'pane')
    const { exitCode } = await tmux.run(pane, { ...shellAction(tmux, format, pane), wait: !('b' in flags) })
    if (exitCode !== 0) tmux.exitCode = exitCode
  },

  async 'if-shell'(tmux, { flags, operands: [condition = '', ifTrue, ifFalse] }) {
    const pane = tmux.findEvenPopup(flags.t, 'pane')
    // With `-F`, the condition is a format and no shell runs. With `-b`, the shell runs in the background.
    if ('F' in flags) {
      return tmux.runCommands(parseCommands(tmux, isTrue(tmux.expand(condition, pane)) ? ifTrue : ifFalse))
    }
    const decideAndRun = async (runner: Translator): Promise<void> => {
      const { exitCode } = await runner.run(pane, { ...shellAction(runner, condition, pane), wait: true, quiet: true })
      await runner.runCommands(parseCommands(runner, exitCode === 0 ? ifTrue : ifFalse))
    }
    if ('b' in flags) runInBackground(tmux, pane, decideAndRun)
    else await decideAndRun(tmux)
  },

  async 'confirm-before'(tmux, { flags, operands: [text] }) {
    const commands = parseCommands(tmux, text)
    const question = flags.p === undefined ? `Confirm '${commands[0]?.name}'?` : tmux.expand(flags.p, tmux.current)
    // wtx adds its own list of keys to a question, so a "(y/n)" at the end of the text is removed.
    const runAnswer = pinTargets(tmux, commands)
    const isConfirmed = await dialogsFor(tmux, tmux.current).confirm(question.replace(/\s*\(y\/n\)\s*$/, ''))
    if (isConfirmed) await runAnswer(commands)
  },

  async 'command-prompt'(tmux, { flags, operands: [template] }) {
    // This is the active pane of an attached session: the caller's own, if a client shows that.
    const pane = tmux.findPaneOfClient(undefined)
    if (template === undefined) {
      await tmux.run(pane.tab.focusedPane, { action: 'commandPalette', launchMode: 'commandLine' })
      return
    }
    if (flags.p?.includes(',')) throw new Failure('command-prompt: wtx asks only one question')
    const wordsOfEach = commandWordsOf(template, tmux.context.caller.env)
    const title = tmux.expandFlag(flags.p, pane) ?? wordsOfEach[0]?.[0] ?? ''
    const runAnswer = pinTargets(tmux, wordsOfEach.flatMap(parseIfComplete))
    const answer = await dialogsFor(tmux, pane).ask({ title, initial: tmux.expandFlag(flags.I, pane) })
    if (answer === undefined) return
    // The answer goes in after the words have been read, so that a quote or a semicolon in it is only text.
    const filled = wordsOfEach.map((words) => words.map((word) => word.replace(ANSWER_MARK, () => answer)))
    await runAnswer(filled.map(parseSupportedCommand))
  },

  async 'source-file'(tmux, { flags, operands }) {
    for (const name of operands) await sourceFile(tmux, name, { isOptional: 'q' in flags })
  },
} satisfies Translations
