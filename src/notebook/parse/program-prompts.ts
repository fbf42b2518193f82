/** The programs other than shells that a notebook can have input for: how each one prompts, and how it reports an error. */

interface Program {
  /** The whole text before the cursor when the program waits for a new statement. */
  readonly firstPrompt: RegExp
  /** A line of output that says that a statement failed. */
  readonly errorLine?: RegExp
}

const PROGRAMS: Readonly<Record<string, Program>> = {
  // `app=# `, `app=> `, and `app=*# ` inside a transaction.
  psql: { firstPrompt: /^[\w.-]+=[*!?]?[#>] $/, errorLine: /^(psql:.*)?(ERROR|FATAL|PANIC): |^invalid command \\/ },
  mysql: { firstPrompt: /^(mysql|(MariaDB|MySQL) \[[^\]]*\])> $/, errorLine: /^ERROR( \d+.*)?:/ },
  sqlite3: { firstPrompt: /^sqlite> $/, errorLine: /^(Error|Parse error|Runtime error)\b.*:/ },
  gpg: { firstPrompt: /^gpg(\/card)?> $/, errorLine: /^Invalid command/ },
  python: { firstPrompt: /^(>>>|In \[\d+\]:) $/, errorLine: /^[\w.]*(Error|Exception)(:|$)/ },
  node: { firstPrompt: /^> $/, errorLine: /^Uncaught\b/ },
  ruby: { firstPrompt: /^(irb\(.*\):\d+(:0)?|\[\d+\] pry\(.*\))> $/, errorLine: /\(\w*Error\)$/ },
}

const SQL_CLIENTS = ['psql', 'mysql', 'sqlite3']

function programsFor(inputFor: string): Program[] {
  const names = inputFor === 'sql' ? SQL_CLIENTS : [inputFor]
  return names.filter((name) => Object.hasOwn(PROGRAMS, name)).map((name) => PROGRAMS[name]!)
}

/**
 * Whether the text before the terminal's cursor is that program's first prompt.
 * Node's `> ` is also a shell's continuation prompt, so for `node` the caller must check the foreground program too.
 */
export function promptTakes(inputFor: string, shownPrompt: string): boolean {
  return programsFor(inputFor).some(({ firstPrompt }) => firstPrompt.test(shownPrompt))
}

/** The first line of a statement's output in which the program reports an error. */
export function errorLineIn(inputFor: string, output: string): string | undefined {
  const programs = programsFor(inputFor)
  const lines = output.split(/\r\n?|\n/).map((line) => line.trimEnd())
  return lines.find((line) => programs.some(({ errorLine }) => errorLine?.test(line)))
}
