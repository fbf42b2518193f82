/**
 * Reads a tmux config into the flat list of commands that tmux would run. It follows `source-file`, variables, `%if`
 * and the `if-shell`s that can be decided. It runs nothing.
 */
import { existsSync, realpathSync } from 'node:fs'
import { hostname } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { Failure } from '../../../base/errors.ts'
import { readUserFile } from '../../../base/user-file.ts'
import { homeOf, type Environment } from '../../../base/xdg.ts'
import { expandToText } from '../../../format/expand.ts'
import { isTrue } from '../../../format/modifiers.ts'
import { parseFormat } from '../../../format/parse.ts'
import { listFolder } from '../../../settings/files.ts'
import { parseCommand, type TmuxCommand } from '../../../tmux/arguments.ts'
import { TMUX_VERSION } from '../../../tmux/command-table.ts'
import { readScript, ScriptError } from '../../../tmux/script.ts'
import { decideTest } from './conditions.ts'
import type { ImportPlan, Outcome, Place } from './plan.ts'

/** A command, with the file and line that it stands at. */
export interface ConfigCommand extends Place {
  readonly command: TmuxCommand
}

const MAX_CONFIG_MEGABYTES = 1
const MAX_STATEMENTS = 10_000
const MAX_NESTING = 16
/** After this many quotes or braces without a partner, the file is taken not to be a config at all. */
const MAX_SYNTAX_ERRORS = 50
const MAX_WORD_LENGTH = 16_384
/** The text of all the files, and of all the variables that they use, may come to this many characters. */
const MAX_TOTAL_LENGTH = 2 ** 23
const MAX_WILDCARDS = 3

const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s
/**
 * Matches a shell command that is one plain call of tmux, such as `tmux bind x kill-pane 2> /dev/null || true`. It
 * captures tmux's arguments, the redirection, and the `|| true` that hides a failure.
 */
const TMUX_CALL = /^tmux ([^$`|&<>#;\n]+?)( *2> *\/dev\/null)?( *\|\| *true)?$/
/** Matches `tmux setenv -g TMUX_VERSION …`, the usual way to keep tmux's version in a variable for later tests. */
const VERSION_CALL = /^tmux set-?env\w* -g tmux_ver\w* /i
const INSTALLS_PLUGIN_MANAGER = /git clone \S*tmux-plugins\/tpm/

/**
 * The state of one `%if … %endif`. It is `waiting` until a branch's test holds, `taken` while that branch is read, and
 * `done` in the branches after it.
 */
type Condition = 'waiting' | 'taken' | 'done'

/** A config that would never end, or take too long to read. It stops the whole import. */
class ConfigTooLarge extends Error {}

/** Lists the files that a path with `*` or `?` in its last part names. */
function expandWildcards(path: string): string[] {
  const name = basename(path)
  if (!/[*?]/.test(name)) return existsSync(path) ? [path] : []
  if (name.split('*').length - 1 > MAX_WILDCARDS) throw new Failure(`${name} has too many wildcards`)
  const source = name
    .replace(/[^\w*?]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.')
  const matching = listFolder(dirname(path)).filter((entry) => new RegExp(`^${source}$`).test(entry))
  return matching.map((entry) => join(dirname(path), entry))
}

export class ConfigReader {
  readonly commands: ConfigCommand[] = []
  /** The paths of the files that have been read. */
  readonly files = new Set<string>()
  private readonly variables: Map<string, string>
  /** The real paths of the files that are being read, outermost first, to catch a file that sources itself. */
  private readonly openFiles: string[] = []
  private statementCount = 0
  private totalLength = 0
  private nesting = 0

  constructor(
    private readonly plan: ImportPlan,
    private readonly env: Environment,
  ) {
    this.variables = new Map(Object.entries({ ...env, HOME: homeOf(env) }))
  }

  /** Throws a `Failure` if the file cannot be read. A fault inside it only leaves that statement out. */
  readConfig(path: string): void {
    try {
      this.readFile(path)
    } catch (error) {
      if (!(error instanceof ConfigTooLarge)) throw error
      throw new Failure(
        `${path} is too large, with the files that it sources: the limits are ${MAX_STATEMENTS} statements and 8 MB`,
      )
    }
  }

  /** Counts a text towards `MAX_TOTAL_LENGTH`, and returns it unchanged. */
  private countText(text: string | undefined): string | undefined {
    this.totalLength += text?.length ?? 0
    if (this.totalLength > MAX_TOTAL_LENGTH) throw new ConfigTooLarge()
    return text
  }

  private readFile(path: string): void {
    const { text } = readUserFile(path, MAX_CONFIG_MEGABYTES)
    this.countText(text)
    const realPath = realpathSync(path)
    if (this.openFiles.includes(realPath)) throw new Failure(`${path} sources itself`)
    this.files.add(path)
    this.openFiles.push(realPath)
    try {
      this.readText(text, (line) => ({ file: path, line }))
    } finally {
      this.openFiles.pop()
    }
  }

  /** Reads each statement of the text. After a quote or a brace that is never closed, it goes on at the next line. */
  private readText(text: string, placeOf: (line: number) => Omit<Place, 'statement'>): void {
    if (this.nesting >= MAX_NESTING) throw new Failure(`files and tests are nested more than ${MAX_NESTING} deep`)
    const lines = text.split('\n')
    const conditions: Condition[] = []
    let skippedLines = 0
    this.nesting++
    for (let errorCount = 1; skippedLines < lines.length; errorCount++) {
      try {
        for (const { words, line, source } of readScript(lines.slice(skippedLines).join('\n'), (name) =>
          this.countText(this.variables.get(name)),
        )) {
          this.statementCount++
          if (this.statementCount > MAX_STATEMENTS) throw new ConfigTooLarge()
          const place = { ...placeOf(skippedLines + line), statement: source.replaceAll('\\\n', '').trim() }
          // `attempt` counts the outcome or, after a `Failure`, lists the statement as left out of the import.
          this.plan.attempt(place, () => this.readStatement(words, place, conditions))
        }
        break
      } catch (error) {
        if (!(error instanceof ScriptError)) throw error
        skippedLines += error.line
        const givesUp = errorCount === MAX_SYNTAX_ERRORS
        const reason = givesUp ? `${error.message}, and the rest of the file was not read` : error.message
        this.plan.leftOut.push({ ...placeOf(skippedLines), statement: lines[skippedLines - 1]?.trim() ?? '', reason })
        if (givesUp) break
      }
    }
    this.nesting--
  }

  /**
   * Returns the outcome to count in the import's summary. It returns nothing for a statement that is not counted here:
   * the statements inside a `source-file` or an `if-shell` count instead of it, and an ordinary command counts when it
   * is converted.
   */
  private readStatement(words: readonly string[], place: Place, conditions: Condition[]): Outcome | undefined {
    const [first = '', ...others] = words
    if (['%if', '%elif', '%else', '%endif'].includes(first)) return this.followCondition(words, place, conditions)
    if (conditions.some((state) => state !== 'taken')) return undefined
    if (words.some((word) => word.length > MAX_WORD_LENGTH)) {
      throw new Failure(`a word is longer than ${MAX_WORD_LENGTH} characters`)
    }
    // `%hidden NAME=value` sets a variable that programs do not inherit, which makes no difference to the import.
    return this.readCommand(first === '%hidden' ? others : words, place)
  }

  /** Reads a command, which may follow an assignment such as `NAME=value`. It returns as `readStatement` does. */
  private readCommand(allWords: readonly string[], place: Place): Outcome | undefined {
    const [, name, value = ''] = ASSIGNMENT.exec(allWords[0] ?? '') ?? []
    if (name) this.variables.set(name, value)
    const words = name ? allWords.slice(1) : allWords
    if (words.length === 0) return 'notNeeded'

    const command = parseCommand(words)
    if (command.name === 'source-file') return this.sourceFiles(command, place)
    if (command.name === 'if-shell') return this.followIfShell(command, place)
    if (command.name === 'run-shell' && VERSION_CALL.test(command.operands[0] ?? '')) return 'notNeeded'
    const call = command.name === 'run-shell' ? TMUX_CALL.exec(command.operands[0] ?? '') : null
    if (call) return this.followTmuxCall(call[1]!, place, { mayFail: call[3] !== undefined })
    this.commands.push({ ...place, command })
    return undefined
  }

  /** Acts on `%if`, `%elif`, `%else` or `%endif`. `open` has the state of each `%if` around it, outermost first. */
  private followCondition([keyword, format = '']: readonly string[], place: Place, open: Condition[]): undefined {
    const state = keyword === '%if' ? 'waiting' : open.pop()
    if (state === undefined) throw new Failure(`${keyword} has no %if`)
    if (keyword === '%endif') return
    // If the test cannot be decided, none of the branches is taken.
    open.push('done')
    if (state !== 'waiting') return
    open[open.length - 1] = keyword === '%else' || isTrue(this.expand(format, place)) ? 'taken' : 'waiting'
  }

  /** Expands a format that depends on nothing but the machine, the environment and the file. */
  private expand(format: string, { file }: Place): string {
    const facts = { version: TMUX_VERSION, host: hostname(), host_short: hostname().split('.')[0]!, current_file: file }
    const known = new Map([...this.variables, ...Object.entries(facts)])
    const lookUp = (name: string): string | undefined => {
      const isEnvironmentVariable = name === name.toUpperCase()
      if (!known.has(name) && !isEnvironmentVariable) throw new Failure(`only a running tmux knows #{${name}}`)
      return known.get(name)
    }
    return expandToText(parseFormat(format), { lookUp })
  }

  private sourceFiles({ flags, operands }: TmuxCommand, place: Place): Outcome | undefined {
    const missing: string[] = []
    let hasRead = false
    for (const operand of operands) {
      const name = ('F' in flags ? this.expand(operand, place) : operand).replace(/^~(?=\/)/, () => homeOf(this.env))
      // tmux looks in the directory that it was started in, which for a config that works is the config's or the home.
      const candidates = [dirname(place.file), homeOf(this.env)].map((folder) => expandWildcards(resolve(folder, name)))
      const paths = candidates.find((found) => found.length > 0) ?? []
      if (paths.length === 0) missing.push(name)
      for (const path of paths) this.readFile(path)
      hasRead ||= paths.length > 0
    }
    if (missing.length > 0 && !('q' in flags)) throw new Failure(`there is no file ${missing.join(' or ')}`)
    return hasRead ? undefined : 'notNeeded'
  }

  private followIfShell(
    { flags, operands: [test = '', ifTrue = '', ifFalse = ''] }: TmuxCommand,
    place: Place,
  ): Outcome | undefined {
    if (INSTALLS_PLUGIN_MANAGER.test(ifTrue)) return 'notNeeded'
    const holds = 'F' in flags ? isTrue(this.expand(test, place)) : decideTest(test, this.env)
    if (holds === undefined) throw new Failure('only a shell could decide this test, and the import runs nothing')
    const branch = holds ? ifTrue : ifFalse
    if (branch.trim() === '') return 'notNeeded'
    this.readText(branch, () => place)
    return undefined
  }

  /**
   * Reads the command in `run-shell 'tmux …'` as if it stood in the config. With `mayFail`, an invalid command is no
   * fault: configs for several versions of tmux try each version's command, and hide the failures with `|| true`.
   */
  private followTmuxCall(text: string, place: Place, { mayFail }: { mayFail: boolean }): Outcome | undefined {
    try {
      for (const { words } of readScript(text, () => undefined)) parseCommand(words)
    } catch (error) {
      if (mayFail && error instanceof Failure) return 'notNeeded'
      throw error
    }
    this.readText(text, () => place)
    return undefined
  }
}
