/**
 * Builds a shell command that holds values from a format, as `#(git -C #{pane_current_path} status)` does. A value
 * never becomes part of the script. It goes into an environment variable, which the script refers to, so a directory
 * named `$(reboot)` runs nothing.
 */

export interface ShellCommand {
  /** The script for `sh -c`. */
  readonly script: string
  /** The variables that the script needs. */
  readonly env: Readonly<Record<string, string>>
}

const VARIABLE_PREFIX = 'WTX_FORMAT_'

/** Matches what can change the quoting of a script: `$(`, a backslash and the next character, a quote or a parenthesis. */
const QUOTING_TOKEN = /\$\(|\\.?|['"()]/gs

export class ShellCommandBuilder {
  private script = ''
  private readonly env: Record<string, string> = {}
  /** The quotes and parentheses that are open at the end of the script, innermost last. A `$(` is held as `(`. */
  private readonly open: string[] = []

  get command(): ShellCommand {
    return { script: this.script, env: this.env }
  }

  get isInsideQuotes(): boolean {
    return this.open.at(-1) === '"' || this.open.at(-1) === "'"
  }

  addScript(text: string): void {
    this.script += text
    for (const [token] of text.matchAll(QUOTING_TOKEN)) this.trackQuoting(token)
  }

  /** Puts a value in the environment, and adds a reference to it that is quoted to suit the script at this point. */
  addValue(value: string): void {
    const name = `${VARIABLE_PREFIX}${Object.keys(this.env).length}`
    this.env[name] = value.replaceAll('\0', '')
    const reference = `\${${name}}`
    if (this.open.at(-1) === '"') this.script += reference
    else if (this.open.at(-1) === "'") this.script += `'"${reference}"'`
    // An empty value outside quotes is no word at all, as it would be in tmux.
    else if (value) this.script += `"${reference}"`
  }

  private trackQuoting(token: string): void {
    const innermost = this.open.at(-1)
    if (innermost === "'") {
      // A backslash escapes nothing between single quotes.
      if (token.endsWith("'")) this.open.pop()
    } else if (innermost === '"') {
      if (token === '"') this.open.pop()
      else if (token === '$(') this.open.push('(')
    } else if (token === ')') {
      this.open.pop()
    } else if (!token.startsWith('\\')) {
      this.open.push(token.at(-1)!)
    }
  }
}
