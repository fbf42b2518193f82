/**
 * The programs other than shells that a notebook can have input for: how each one prompts, and how it reports an error.
 *
 * `inputFor` names the program that a command is to be typed into. It is a key of `PROGRAMS`, `sql` for any SQL client,
 * or the text before the `>` of some other program's prompt.
 */

export interface Program {
  /** The source of a pattern for the prompt that waits for a new statement, without the space after it. */
  readonly firstPrompt: string
  /** The source of a pattern for the prompt before the later lines of a statement. */
  readonly laterPrompt?: string
  /** Matches a line of output that says that a statement failed. */
  readonly errorLine?: RegExp
  /** Whether its statements end in a semicolon. */
  readonly readsSql?: true
}

/** `[local] `, `[local]:5432 ` or `db:5432 ` */
const PSQL_SERVER = String.raw`(?:\[[\w.]+\](?::\d+)? |[\w.-]+:\d+ )`
/** The `@db:5432` or `@db app` that may follow a user's name. */
const PSQL_AFTER_USER = String.raw`(?:[@:][\w.:/@[\]-]+(?: [\w.-]+)?)`
/** What psql shows before its `=#`: `app`, or with a prompt of the user's own `me@db:5432` or `[local] me@app`. */
const PSQL_CONNECTION = String.raw`${PSQL_SERVER}?[\w.-]+${PSQL_AFTER_USER}?`
/** The `[direct: primary]` in which mongosh shows the role of its server. */
const MONGO_ROLE = String.raw`\[(?:direct: \w+|primary|secondary|mongos|arbiter|other)\]`

const PROGRAMS: ReadonlyMap<string, Program> = new Map<string, Program>(
  Object.entries({
    // `app=#` and `app=>`, and `app=*#` inside a transaction.
    psql: {
      firstPrompt: String.raw`${PSQL_CONNECTION}=[*!?]?[#>]`,
      laterPrompt: String.raw`${PSQL_CONNECTION}[-('"$][*!?]?[#>]`,
      errorLine: /^(psql:.*)?(ERROR|FATAL|PANIC): |^invalid command \\|^\\\w+: |^(psql: )?error: /,
      readsSql: true,
    },
    // `mysql>`, `MariaDB [app]>` or `mysql me@db>`, and then `->`.
    mysql: {
      firstPrompt: String.raw`(?:mysql|(?:MariaDB|MySQL|mysql) (?:\[[^\]]*\]|[\w.-]+@[^\s>]+))>`,
      laterPrompt: String.raw` *[-'"\x60]>`,
      errorLine: /^ERROR( \d+.*)?:/,
      readsSql: true,
    },
    sqlite3: {
      firstPrompt: 'sqlite>',
      laterPrompt: String.raw`[ (x'"]*\.\.\.>`,
      errorLine: /^(Error|Parse error|Runtime error)\b.*:/,
      readsSql: true,
    },
    // `rs0 [direct: primary] test>` or `Enterprise test>`. Up to three words, such as the replica set's name, may stand
    // before the role.
    mongosh: {
      firstPrompt: String.raw`(?:(?:[\w-]+ ){0,3}${MONGO_ROLE}|Enterprise|Atlas\w*) [\w-]+>`,
      laterPrompt: String.raw`\.\.\.`,
      errorLine: /^(Uncaught\b|\w*Error(\[\w+\])?: )/,
    },
    gpg: { firstPrompt: 'gpg(?:/card)?>', errorLine: /^Invalid command/ },
    // `redis>`, `127.0.0.1:6379>` or `127.0.0.1:6379[1](TX)>`
    redis: {
      firstPrompt: String.raw`(?:redis|(?:redis )?[\w.-]+:\d{2,5}(?:\[\d+\])?(?:\(TX\))?)>`,
      errorLine: /^\(error\)/,
    },
    gdb: { firstPrompt: String.raw`\(gdb\)`, errorLine: /^Undefined command/ },
    lldb: { firstPrompt: String.raw`\(lldb\)`, errorLine: /^error: / },
    pdb: { firstPrompt: String.raw`\(Pdb\)`, errorLine: /^\*\*\* / },
    parted: { firstPrompt: String.raw`\(parted\)`, errorLine: /^Error: / },
    virsh: { firstPrompt: 'virsh #', errorLine: /^error: / },
    // `PS>`, `PS C:\src>` or `PS /home/me>`
    powershell: { firstPrompt: String.raw`PS(?: [A-Z]:\\[^>]*| [/~][^>]*)? ?>` },
    cmd: { firstPrompt: String.raw`[A-Za-z]:\\[^>]*>` },
    // `>>>`, or IPython's `In [1]:`
    python: {
      firstPrompt: String.raw`(?:>>>|In \[\d+\]:)`,
      laterPrompt: String.raw` *\.\.\.:?`,
      errorLine: /^Traceback \(most recent call last\)|^(Syntax|Indentation|Tab)Error: /,
    },
    // `irb(main):001:0>` or `[1] pry(main)>`
    ruby: {
      firstPrompt: String.raw`(?:irb\([^)]*\)(?::\d+(?::0)?)?|\[\d+\] pry\([^)]*\))>`,
      laterPrompt: String.raw`irb\([^)]*\):\d+(?::\d+)?[*>"']`,
      errorLine: /\([\w:]*Error\)$/,
    },
    node: { firstPrompt: '>', laterPrompt: String.raw`\.\.\.`, errorLine: /^Uncaught\b/ },
  } satisfies Record<string, Program>),
)

const SQL_CLIENTS = ['psql', 'mysql', 'sqlite3']

/**
 * The text before the `>` of any other program's prompt, as in `sftp>`, `neo4j@db>` or `iex(1)>`. wtx uses that text as
 * the program's name.
 */
const NAMED_PROMPT = /^[A-Za-z][\w:-]*(?:\w|@[\w.:/-]*\w|\([\w:@.-]+\)[\d:]*)$/
/**
 * The words before `>` that belong to a shell's prompt: `bash>`, or zsh's `quote>` and `for>` in an unfinished command.
 */
const SHELL_WORDS =
  /^(shell|(ba|z|k|fi|da)?sh|[db]?quote|heredocd?|pipe|for|foreach|while|until|if|then|else|elif|case|select|repeat|function|cmd(and|or|subst)|subsh|cursh|brace(param)?|math|cond|array)$/

/**
 * Makes the source of a pattern for a name. A number in or after brackets counts statements, so `iex(1)` fits `iex(2)`.
 */
const patternOfName = (name: string): string => name.replace(/(?<=\(.*)\d+/g, '\\d+').replace(/[.()]/g, '\\$&')

/** Returns one of `PROGRAMS`, or else makes up a program whose prompt is this name and `>`. */
function programNamed(name: string): Program | undefined {
  const isNamedPrompt = NAMED_PROMPT.test(name) && !SHELL_WORDS.test(name)
  return PROGRAMS.get(name) ?? (isNamedPrompt ? { firstPrompt: `${patternOfName(name)}>` } : undefined)
}

/** The programs that can take this input. Plain `sql` can go to any of the clients. */
function programsFor(inputFor: string): Program[] {
  const names = inputFor === 'sql' ? SQL_CLIENTS : [inputFor]
  return names.flatMap((name) => programNamed(name) ?? [])
}

/**
 * Whether the text before the terminal's cursor is that program's first prompt.
 * Node's `> ` is also a shell's continuation prompt, so for `node` the caller must check the foreground program too.
 */
export function isPromptOfProgram(inputFor: string, shownPrompt: string): boolean {
  return programsFor(inputFor).some(({ firstPrompt }) => new RegExp(`^(?:${firstPrompt}) ?$`).test(shownPrompt))
}

/** The first line of a statement's output in which the program reports an error. */
export function errorLineIn(inputFor: string, output: string): string | undefined {
  const programs = programsFor(inputFor)
  const lines = output.split(/\r\n?|\n/).map((line) => line.trimEnd())
  return lines.find((line) => programs.some(({ errorLine }) => errorLine?.test(line)))
}

/** A program's prompt at the start of a line of a document. */
export interface ProgramPrompt {
  /** The name of the program that shows this prompt. */
  readonly inputFor: string
  readonly program: Program
  /** What follows the prompt. */
  readonly input: string
}

/** The source of a pattern for what follows a prompt. Windows prints no space there, and SQL is often shown with none. */
function gapAfterPrompt(name: string, program: Program): string {
  // psql's prompt always needs its space, or the assignment `color=#fff` would pass for one.
  const mayLackSpace = name === 'cmd' || name === 'powershell' || (program.readsSql && name !== 'psql')
  return mayLackSpace ? ' ?' : '(?: |$)'
}

/** The prompts that mark a line of a document as a program's input. Node's is left out: a bare `>` means too many things. */
const PROMPTS_IN_DOCUMENTS = [...PROGRAMS]
  .filter(([name]) => name !== 'node')
  .map(([name, program]) => {
    const pattern = new RegExp(String.raw`^\s*(?:${program.firstPrompt})${gapAfterPrompt(name, program)}`)
    return { name, program, pattern }
  })
const ANY_KNOWN_PROMPT = new RegExp(PROMPTS_IN_DOCUMENTS.map(({ pattern }) => pattern.source).join('|'))

/**
 * Finds a program's prompt at the start of a line of a document. `isShellCommand` says whether the word before a `>` is
 * a command with a redirection, as in `echo> file`, and so is no prompt.
 */
export function programPromptOf(line: string, isShellCommand: (word: string) => boolean): ProgramPrompt | undefined {
  const known = ANY_KNOWN_PROMPT.test(line) && PROMPTS_IN_DOCUMENTS.find(({ pattern }) => pattern.test(line))
  if (known) return { inputFor: known.name, program: known.program, input: line.replace(known.pattern, '') }
  // Any other prompt is a name, `>` and one space. Two spaces rule it out, because gpg lists a key as `ssb>  rsa4096`.
  const [prompt, name] = /^\s*([\w:@./()-]+)>(?: (?! )|$)/.exec(line) ?? []
  const program = name !== undefined && !isShellCommand(name) && !PROGRAMS.has(name) && programNamed(name)
  return program ? { inputFor: name, program, input: line.slice(prompt!.length) } : undefined
}

export const readsSql = (inputFor: string): boolean => inputFor === 'sql' || SQL_CLIENTS.includes(inputFor)

/**
 * Names the program whose prompt is shown, if that is the wrong one for this input: `sqlite3`, say, when the input is
 * for mysql. Both programs must be among those that this file lists.
 */
export function otherProgramAt(shownPrompt: string, inputFor: string): string | undefined {
  const isWellKnown = inputFor === 'sql' || PROGRAMS.has(inputFor)
  if (!isWellKnown || isPromptOfProgram(inputFor, shownPrompt)) return undefined
  return PROMPTS_IN_DOCUMENTS.find(({ name }) => isPromptOfProgram(name, shownPrompt))?.name
}
