/**
 * Reads shell marks: the OSC 133 sequences by which a shell says where a prompt starts and how a command ended.
 * `133;D;2;wtx=ab12` says that a command ended with exit code 2, in the shell whose nonce is `ab12`.
 */

export const OSC_SHELL_MARK = 133

/** The four standard marks, in the order in which a shell prints them. */
export type BoundaryKind = 'prompt' | 'input' | 'output' | 'end'

/** The kinds of shell that wtx can set up. `posix` is any shell that has nothing but PS1 to carry the marks. */
export const SHELL_DIALECTS = ['bash', 'zsh', 'fish', 'posix'] as const
export type ShellDialect = (typeof SHELL_DIALECTS)[number]

/** What an inner shell says about itself once it has been set up. */
export interface ShellIdentity {
  readonly dialect: ShellDialect
  readonly user: string
  readonly host: string
  /**
   * Whether a `!` that is typed into it recalls history. wtx turns that off in the other dialects, but not in `posix`.
   */
  readonly expandsHistory: boolean
}

/** One of the four standard marks. A mark that wtx's scripts did not print has no nonce. */
export interface BoundaryMark {
  readonly kind: BoundaryKind
  readonly nonce: string | undefined
  readonly exitCode: number | undefined
  /**
   * `shown` is a second prompt such as `> `. `hidden` is fish going on to the next line, for which it has no prompt.
   */
  readonly continuation: 'shown' | 'hidden' | undefined
  /** Marks that live in PS1 are printed again whenever the prompt is redrawn. Each new prompt has a higher number. */
  readonly promptNumber: number | undefined
}

/** What a shell printed in reply to a line of its set-up. The token is the one that wtx put in that line. */
export interface SetUpAnswer {
  readonly token: string
  readonly fields: readonly string[]
}

/**
 * Besides the standard marks there are six of wtx's own:
 * - `noMarks`: this shell will print no marks, so wtx need not wait for any.
 * - `caughtUp`: the shell has run every line that was entered before the one that printed this.
 * - `droppingInput`: the shell throws its input away until wtx answers. See `terminal/stray-input.ts`.
 * - `identity`: the shell's dialect, user and host.
 * - `variables`: the names of the shell's variables.
 * - `answer`: a reply to a line of the set-up, the lines that wtx types into a shell to make it print marks.
 */
export type ShellMark =
  | BoundaryMark
  | { readonly kind: 'noMarks' | 'caughtUp' | 'droppingInput'; readonly nonce: string | undefined }
  | { readonly kind: 'identity'; readonly nonce: string | undefined; readonly identity: ShellIdentity }
  | { readonly kind: 'variables'; readonly nonce: string | undefined; readonly names: string | undefined }
  | { readonly kind: 'answer'; readonly answer: SetUpAnswer }

const MAX_MARK_LENGTH = 8192
const MAX_NAME_LENGTH = 64

const BOUNDARY_KINDS = new Map<string, BoundaryKind>([
  ['A', 'prompt'],
  ['B', 'input'],
  ['C', 'output'],
  ['D', 'end'],
])

/** ksh93 reports a signal as 256 plus its number, where other shells add 128. */
const KSH_SIGNAL_BASE = 256
const SIGNAL_BASE = 128

/** Reads an exit code from a mark's field. Returns nothing if the field is not a number. */
export function exitCodeOf(field = ''): number | undefined {
  if (!/^-?\d+$/.test(field)) return undefined
  const code = Number(field)
  const isKshSignal = code > KSH_SIGNAL_BASE && code < KSH_SIGNAL_BASE + SIGNAL_BASE
  return isKshSignal ? code - KSH_SIGNAL_BASE + SIGNAL_BASE : code
}

/** The field `k=` gives the kind of a prompt: `s` is secondary, and `c` is a continuation. */
function continuationOf(fields: readonly string[]): BoundaryMark['continuation'] {
  if (fields.includes('k=s')) return 'shown'
  return fields.includes('k=c') ? 'hidden' : undefined
}

/** The fields are the dialect, the user, the host, and the shell's option letters as `$-` gives them. */
function identityOf([name, user = '', host = '', options = '']: readonly string[]): ShellIdentity | undefined {
  const dialect = SHELL_DIALECTS.find((each) => each === name)
  if (!dialect) return undefined
  return {
    dialect,
    user: user.slice(0, MAX_NAME_LENGTH),
    host: host.split('.')[0]!.slice(0, MAX_NAME_LENGTH),
    // `H` is the letter of the option for history expansion.
    expandsHistory: options.includes('H'),
  }
}

/** Reads the text after `OSC 133;`. Returns nothing for a mark that wtx does not know. */
export function parseShellMark(payload: string): ShellMark | undefined {
  const [letter = '', ...fields] = payload.slice(0, MAX_MARK_LENGTH).split(';')
  const option = (name: string): string | undefined =>
    fields.find((field) => field.startsWith(`${name}=`))?.slice(name.length + 1)
  const nonce = option('wtx')

  if (letter === 'none') return { kind: 'noMarks', nonce }
  if (letter === 'S') return { kind: 'caughtUp', nonce }
  if (letter === 'F') return { kind: 'droppingInput', nonce }
  if (letter === 'W') return { kind: 'answer', answer: { token: fields[0] ?? '', fields: fields.slice(1) } }
  // The shell prints `end` after the list of names. Without it, the list has been cut short, and is not used.
  if (letter === 'V') return { kind: 'variables', nonce, names: fields[2] === 'end' ? fields[1] : undefined }
  if (letter === 'H') {
    const identity = identityOf(fields)
    return identity && { kind: 'identity', nonce, identity }
  }

  const kind = BOUNDARY_KINDS.get(letter)
  if (!kind) return undefined
  const promptNumber = Number(option('n')) || undefined
  return { kind, nonce, exitCode: exitCodeOf(fields[0]), continuation: continuationOf(fields), promptNumber }
}
