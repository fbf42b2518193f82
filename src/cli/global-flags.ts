import type { Flags } from '../actions/syntax.ts'

/** The options that come before the first command. */
export const GLOBAL_FLAGS = {
  window: {
    short: 'w',
    value: 'SESSION',
    completes: 'session',
    doc: 'A name or id; 0 or last for the current one; new.',
  },
  session: { short: 's', value: 'SESSION', completes: 'session', rare: true, doc: 'The same as -w.' },
  detached: { doc: 'Never attach.' },
  file: { short: 'f', value: 'FILE', completes: 'file', doc: 'Read the commands from a file.' },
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

export const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)

/** Every way to write a flag, without its dashes. */
export function spellingsOf(name: string, { short, aliases = [] }: Flags[string]): string[] {
  return [...new Set([name, ...aliases].flatMap((long) => [long, kebab(long)])), ...(short ? [short] : [])]
}

function globalFlag(spelling: string): [string, Flags[string]] | undefined {
  return Object.entries<Flags[string]>(GLOBAL_FLAGS).find(([name, flag]) => spellingsOf(name, flag).includes(spelling))
}

/** The options at the start of a line, as far as they are global ones. The thin client needs no more parsing than this. */
export function leadingOptions(argv: readonly string[]): {
  values: Partial<Record<keyof typeof GLOBAL_FLAGS, string>>
  length: number
} {
  const values: Record<string, string> = {}
  let length = 0
  for (; argv[length]?.startsWith('-'); length++) {
    const [, long, attached, letters] = /^(?:--([^=]+)(?:=(.*))?|-([^-].*))$/s.exec(argv[length]!) ?? []
    const [name, flag] = globalFlag(long ?? letters?.[0] ?? '') ?? []
    if (!name) break
    values[name] = flag!.value ? (attached ?? (letters?.slice(1).replace(/^=/, '') || argv[++length]) ?? '') : ''
  }
  return { values, length: Math.min(length, argv.length) }
}

const LOCAL_NAMES =
  /^(help|version|completion|doctor|blocks|run|list-profiles|(open|show|check|import)-settings|settings-ui|export-font)(?![\w-])/

/** Whether a line might need no daemon. Only then is the code that can tell for sure loaded. */
export function mayBeLocal(argv: readonly string[]): boolean {
  const { values, length } = leadingOptions(argv)
  return (
    'help' in values ||
    'version' in values ||
    LOCAL_NAMES.test(argv[length] ?? '') ||
    argv.some((word) => /^(--help|-h|[-/]\?)$/.test(word))
  )
}
