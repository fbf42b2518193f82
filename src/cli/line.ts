/** A whole command line as the steps that it stands for. Nothing runs here. */
import { Catalog } from '../actions/catalog.ts'
import type { Action } from '../actions/define.ts'
import { ACTIONS, FAMILIES } from '../actions/index.ts'
import type { Flags, FlagValues, Syntax } from '../actions/syntax.ts'
import { didYouMean, Failure, UsageError } from '../base/errors.ts'
import { splitCommands, UnclosedQuote, type WordList } from '../base/shell-words.ts'
import type { Command } from '../settings/action-catalog.ts'
import { withSlashes } from '../settings/programs.ts'
import { meansCurrent } from '../workspace/workspace.ts'
import { checkOperands, parseFlags, type Given } from './flags.ts'
import { GLOBAL_FLAGS, leadingOptions } from './global-flags.ts'
import type { Invocation, LocalCommand, Shell } from './local/define.ts'
import { LOCAL_FAMILIES } from './local/index.ts'
import { splitArguments } from './semicolons.ts'
import { checkWindowOptions } from './window-options.ts'

export type Options = FlagValues<typeof GLOBAL_FLAGS>

export type Step = {
  /** `FILE:LINE: `, for a command that comes from a file. */
  readonly where: string
} & (
  | {
      readonly command: Command
      readonly opens: boolean
      /** The first word, if it was taken for a program. */ readonly guessed?: string
    }
  | { readonly local: LocalCommand; readonly flags: Given; readonly operands: string[] }
)

export interface Line {
  readonly options: Options
  readonly steps: readonly Step[]
  readonly warnings: readonly string[]
}

const MOST_COMMANDS = 10_000

export const catalog: Catalog = new Catalog(ACTIONS, (text) => {
  parseActions(text)
})

const syntaxOf = ({ cli, doc }: Action): Syntax[] => (cli ? [{ doc, ...cli }] : [])

/** By family. */
export const COMMANDS: Readonly<Record<string, readonly Syntax[]>> = Object.fromEntries(
  [...new Set([...Object.keys(FAMILIES), ...Object.keys(LOCAL_FAMILIES)])]
    .map(
      (family) => [family, [...(FAMILIES[family] ?? []).flatMap(syntaxOf), ...(LOCAL_FAMILIES[family] ?? [])]] as const,
    )
    .filter(([, commands]) => commands.length > 0),
)

const actionsByName = new Map(
  ACTIONS.flatMap((action) => action.cli?.names.map((name) => [name, action] as const) ?? []),
)
const localsByName = new Map(
  Object.values(LOCAL_FAMILIES)
    .flat()
    .flatMap((local) => local.names.map((name) => [name, local] as const)),
)

export const COMMAND_NAMES = [...actionsByName.keys(), ...localsByName.keys()]

const isCommand = (name: string): boolean => actionsByName.has(name) || localsByName.has(name)

/** These may also stand among a command's own flags. The others are read by the client, before there is a parser. */
const { session: _s, file: _f, ssh: _ssh, remoteCommand: _r, version: _v, ...ROAMING_FLAGS } = GLOBAL_FLAGS

const localStep = (name: string, operands: string[], where = ''): Step => ({
  where,
  local: localsByName.get(name)!,
  flags: {},
  operands,
})

class LineReader {
  readonly options: Given = {}
  readonly warnings: string[] = []

  step(words: readonly string[], where = ''): Step {
    const named = isCommand(words[0] ?? '') ? words[0]! : undefined
    try {
      return words.length === 1 && words[0] === '/?'
        ? localStep('help', [])
        : this.read(named, named ? words.slice(1) : words, where)
    } catch (error) {
      const prefix = named && !(error as Error).message.includes('action') ? `${named}: ` : ''
      throw error instanceof UsageError
        ? new UsageError(where + prefix + error.message.replace(/^\w+: "(\w+)": /, '$1: '))
        : error
    }
  }

  /** Takes the global options that the words begin with, and returns the rest. */
  afterOptions(words: readonly string[]): readonly string[] {
    const { length } = leadingOptions(words)
    Object.assign(this.options, parseFlags(words.slice(0, length), GLOBAL_FLAGS).given)
    return words.slice(length)
  }

  file(text: string, name: string): Step[] {
    try {
      return splitCommands(text.replace(/\r\n?/g, '\n')).map(({ words, line }) => this.step(words, `${name}:${line}: `))
    } catch (error) {
      throw error instanceof UnclosedQuote ? new UsageError(`${name}:${error.line}: ${error.message}`) : error
    }
  }

  private read(named: string | undefined, words: readonly string[], where: string): Step {
    const local = localsByName.get(named ?? '')
    const action = actionsByName.get(named ?? 'new-tab')
    const syntax = local ?? syntaxOf(action!)[0]!
    const own: Flags = syntax.flags ?? {}
    const roaming = Object.entries(ROAMING_FLAGS).filter(([name]) => !(name in own))
    const { given, operands } = parseFlags(words, { ...own, ...Object.fromEntries(roaming) }, syntax.trailing)
    if (given.help) return localStep('help', named ? [named] : [], where)
    const flags = Object.fromEntries(Object.entries(given).filter(([name]) => name in own))
    for (const [name] of roaming.filter(([each]) => each in given)) {
      if (name === 'window' && (this.options.window ?? given.window) !== given.window)
        throw new UsageError('a line acts on one session, but -w names two')
      this.options[name] ??= given[name]
    }
    if (!named && given.window && isCommand(operands[0] ?? '') && !words.includes('--'))
      throw new UsageError('-w goes before the first command')
    checkOperands(syntax, operands)
    if (local) return { where, local, flags, operands }

    const { cli, name } = action!
    const args = cli!.toArgs?.(flags as FlagValues<Flags>, operands, (message) => this.warnings.push(message)) ?? flags
    const command = catalog.parse({ action: name, ...args })
    return {
      where,
      command,
      opens: !!cli!.opens && command.action === name,
      guessed: named || words.includes('--') ? undefined : operands[0],
    }
  }

  finish(steps: readonly Step[]): Line {
    if (steps.length > MOST_COMMANDS) throw new UsageError(`a line has at most ${MOST_COMMANDS} commands`)
    const options = this.options as Options
    if (options.window === '' || options.session === '') throw new UsageError('-w needs the name or id of a session')
    checkWindowOptions(options)
    const chained = steps.map((step): Step => {
      if (steps.length === 1 || !('local' in step) || !step.local.standsAlone) return step
      if (!step.local.inChain) throw new UsageError(`${step.where}${step.local.names[0]} cannot be part of a chain`)
      return {
        where: step.where,
        command: catalog.parse(step.local.inChain(step.flags as FlagValues<Flags>)),
        opens: true,
      }
    })
    return {
      options: { ...options, window: options.window ?? options.session },
      steps: chained,
      warnings: this.warnings,
    }
  }
}

/** `readFile` gives the text of the file that `-f` names. Its commands come before the line's own. */
export function parseArguments(argv: readonly string[], readFile: (name: string) => string): Line {
  const reader = new LineReader()
  const rest = reader.afterOptions(argv)
  const options = reader.options as Options
  if (options.help || options.version)
    return reader.finish([
      localStep(options.help ? 'help' : 'version', options.help ? rest.filter(isCommand).slice(0, 1) : []),
    ])
  const fromFile = options.file === undefined ? [] : reader.file(readFile(options.file), options.file)
  return reader.finish([...fromFile, ...splitArguments(rest, isCommand).map((words) => reader.step(words))])
}

/**
 * A file of commands, or with no name a line as settings and the palette write it.
 * These run in a session that is already chosen, so a global option only gets a warning.
 */
export function parseText(text: string, warn: (message: string) => void, name?: string): readonly Step[] {
  const reader = new LineReader()
  const stepOf = ({ words }: WordList, at: number): Step => reader.step(at === 0 ? reader.afterOptions(words) : words)
  const line = reader.finish(
    name === undefined ? splitCommands(withSlashes(text)).map(stepOf) : reader.file(text, name),
  )
  for (const [option, value] of Object.entries(reader.options))
    if (value !== undefined && !(option === 'window' && meansCurrent(String(value))))
      warn(`--${option} has no effect here; give it to wtx in a shell`)
  line.warnings.forEach(warn)
  return line.steps
}

/** The same, where only actions can run. */
export function parseActions(text: string, warn: (message: string) => void = () => {}): Command[] {
  return parseText(text, warn).map((step) => {
    if ('command' in step) return step.command
    if (step.local.inChain) return catalog.parse(step.local.inChain(step.flags as FlagValues<Flags>))
    throw new UsageError(`${step.local.names[0]} runs in a shell only: type "wtx ${step.local.names[0]}" there`)
  })
}

/** Adds the nearest command's name when a first word turns out to be no program either. */
export function explainGuess(guessed: string, failure: Failure): Failure {
  const hint = didYouMean(
    guessed,
    COMMAND_NAMES.filter((name) => name.length > 2),
    Infinity,
  )
  return new Failure(
    `"${guessed}" is neither a command nor a program on PATH.${guessed.includes('/') ? '' : hint}`,
    failure.exitCode,
  )
}

export async function runLocalStep(
  { local, flags, operands }: Extract<Step, { local: LocalCommand }>,
  shell: Shell,
  options: Options,
): Promise<number> {
  const invocation: Invocation = {
    ...shell,
    catalog,
    commands: COMMANDS,
    defaultSettings: !!options.defaultSettings,
    yes: !!options.yes,
  }
  return (await local.run(invocation, flags as FlagValues<Flags>, operands)) ?? 0
}
