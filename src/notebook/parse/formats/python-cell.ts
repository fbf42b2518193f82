/** Divides a Jupyter cell of Python into its code, its `!` lines for the shell, and magics such as `%time`. */

export interface CellPart {
  readonly kind: 'python' | 'shell' | 'magic'
  /** The index of its first line in the cell. */
  readonly start: number
  /** A `shell` part's lines have lost their `!`. */
  readonly lines: string[]
}

/** Matches a backslash with the character after it, the `#` of a comment, a quote or a bracket. */
const TOKEN = /\\.?|#|"""|'''|["'()[\]{}]/g

/** Follows Python line by line, to tell whether a new statement can start. */
class StatementTracker {
  private openBrackets = 0
  /** The quote that opened the string that is still open, or `''` outside strings. */
  private openQuote = ''
  private endsInBackslash = false

  get isInStatement(): boolean {
    return this.openBrackets > 0 || this.openQuote !== '' || this.endsInBackslash
  }

  read(line: string): void {
    this.endsInBackslash = false
    for (const [token] of line.matchAll(TOKEN)) {
      if (token === '\\') this.endsInBackslash = true
      else if (this.openQuote) this.openQuote = token.startsWith(this.openQuote) ? '' : this.openQuote
      else if (token === '#') break
      else if (/^["']/.test(token)) this.openQuote = token
      else if ('([{'.includes(token)) this.openBrackets++
      else if (')]}'.includes(token)) this.openBrackets = Math.max(0, this.openBrackets - 1)
    }
    // Only a string in triple quotes goes on without a backslash.
    if (this.openQuote.length === 1 && !this.endsInBackslash) this.openQuote = ''
  }
}

export function splitPythonCell(lines: readonly string[]): CellPart[] {
  const parts: CellPart[] = []
  const python = new StatementTracker()
  const kindOf = (text: string): CellPart['kind'] => {
    if (python.isInStatement) return 'python'
    if (text.startsWith('!')) return 'shell'
    return /^%[a-z]/.test(text) ? 'magic' : 'python'
  }
  lines.forEach((text, index) => {
    const current = parts.at(-1)
    // A shell line or a magic that ends in a backslash goes on in the next line.
    if (current && current.kind !== 'python' && lines[index - 1]!.endsWith('\\')) {
      current.lines.push(text)
      return
    }
    const kind = kindOf(text)
    if (current?.kind !== kind || kind === 'magic') parts.push({ kind, start: index, lines: [] })
    parts.at(-1)!.lines.push(kind === 'shell' ? text.replace(/^!+ */, '') : text)
    if (kind === 'python') python.read(text)
  })
  return parts
}
