/**
 * The options of a whole command line, and the little parsing that the client does by itself.
 * The client loads this file at every start, so it must import nothing but types.
 */
import type { Flag, Flags, FlagValues } from '../actions/syntax.ts'

/** The options that come before the first command. Help only names a `rare` one, and does not describe it. */
export const GLOBAL_FLAGS = {
  // Windows Terminal's "window" is a session in wtx.
  window: {
    short: 'w',
    value: 'SESSION',
    completes: 'session',
    doc: 'A name or id; 0 or last for the current one; new.',
  },
  session: { short: 's', value: 'SESSION', completes: 'session', rare: true, doc: 'The same as -w.' },
  detached: { doc: 'Never attach.' },
  file: { short: 'f', value: 'FILE', completes: 'file', doc: 'Read the commands from a file.' },
  control: { doc: 'Run each line of standard input, and print its result as JSON.' },
  ssh: { value: 'HOST', doc: "Run the line on HOST's daemon, through ssh." },
  remoteCommand: { value: 'COMMAND', rare: true, doc: 'What runs wtx on that host.' },
  yes: { rare: true, doc: 'Answer yes to what a key would ask about.' },
  defaultSettings: { rare: true, doc: "Ignore the user's settings in this session." },
  initialCols: {
    value: 'N',
    numeric: true,
    rare: true,
    doc: 'The width while detached; when attaching, a request to the host terminal.',
  },
  initialRows: { value: 'N', numeric: true, rare: true, doc: 'The same for the height.' },
  size: { value: 'C,R', rare: true, doc: 'Both at once.' },
  initialPosition: { aliases: ['pos'], value: 'X,Y', rare: true, doc: 'Ask the host terminal to move its window.' },
  maximized: { short: 'M', rare: true, doc: 'Ask the host terminal to maximize its window.' },
  fullscreen: { short: 'F', rare: true, doc: 'Ask the host terminal for full screen.' },
  focus: { rare: true, doc: 'Hide the tab bar.' },
  help: { short: 'h', aliases: ['?'], rare: true, doc: 'Show help.' },
  version: { short: 'v', rare: true, doc: 'Show the version.' },
} as const satisfies Flags

/** The global options that a line gives, with their values. */
export type GlobalOptions = FlagValues<typeof GLOBAL_FLAGS>

type GlobalFlagName = keyof typeof GLOBAL_FLAGS

/** Turns `initialCols` into `initial-cols`. */
export function toKebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
}

/** Every way to write a flag, without its dashes. */
export function spellingsOf(name: string, { short, aliases = [] }: Flag): string[] {
  const longSpellings = new Set([name, ...aliases].flatMap((long) => [long, toKebabCase(long)]))
  return short ? [...longSpellings, short] : [...longSpellings]
}

/** A long option, with or without a value: `--window` or `--window=work`. */
const LONG_OPTION = /^--(?<spelling>[^=]+)(?:=(?<value>.*))?$/s
/** A short option, with or without a value: `-w`, `-wwork` or `-w=work`. */
const SHORT_OPTION = /^-(?<spelling>[^-])=?(?<value>.+)?$/s

/** The global option that a word is, if it is one, with the value that the same word holds. */
function readGlobalOption(word: string): { name: GlobalFlagName; attachedValue?: string } | undefined {
  const { spelling, value } = (LONG_OPTION.exec(word) ?? SHORT_OPTION.exec(word))?.groups ?? {}
  if (spelling === undefined) return undefined
  const names = Object.keys(GLOBAL_FLAGS) as GlobalFlagName[]
  const name = names.find((candidate) => spellingsOf(candidate, GLOBAL_FLAGS[candidate]).includes(spelling))
  return name && { name, attachedValue: value }
}

interface LeadingOptions {
  /** The value of each option that is given, as written. A switch has the empty string. */
  readonly values: Partial<Record<GlobalFlagName, string>>
  /** How many words the options and their values take up. */
  readonly wordCount: number
}

/** Reads the global options at the start of a line, up to the first other word. It checks nothing, and never throws. */
export function readLeadingOptions(argv: readonly string[]): LeadingOptions {
  const values: LeadingOptions['values'] = {}
  let wordCount = 0
  while (wordCount < argv.length) {
    const option = readGlobalOption(argv[wordCount]!)
    if (!option) break
    wordCount++
    const takesValue = 'value' in GLOBAL_FLAGS[option.name]
    if (!takesValue) {
      values[option.name] = ''
    } else if (option.attachedValue !== undefined) {
      values[option.name] = option.attachedValue
    } else {
      values[option.name] = argv[wordCount] ?? ''
      wordCount++
    }
  }
  return { values, wordCount: Math.min(wordCount, argv.length) }
}

/**
 * The commands that need no daemon. Loading their definitions would slow every start of the client, so their names are
 * repeated here, and a test checks that the two lists agree.
 */
const LOCAL_COMMAND_NAMES = [
  'help',
  'version',
  'completion',
  'doctor',
  'blocks',
  'run',
  'list-profiles',
  'open-settings',
  'show-settings',
  'check-settings',
  'import-settings',
  'import-tmux',
  'settings-ui',
  'export-font',
]
/** Any of these words, anywhere in a line, may ask for help. `/?` is how Windows programs are asked. */
const HELP_WORDS = ['--help', '-h', '-?', '/?']

/** The command's name at the start of a word. The word may be a whole quoted line, such as `run a.md` or `help;ls`. */
const LEADING_NAME = /^[\w-]*/

/** Whether a line might need no daemon. Only then does the client load the parser, which can tell for sure. */
export function mayBeLocal(argv: readonly string[]): boolean {
  const { values, wordCount } = readLeadingOptions(argv)
  const [firstName] = LEADING_NAME.exec(argv[wordCount] ?? '')!
  return (
    'help' in values ||
    'version' in values ||
    LOCAL_COMMAND_NAMES.includes(firstName) ||
    argv.some((word) => HELP_WORDS.includes(word))
  )
}
