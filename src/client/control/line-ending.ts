/** Follows the quotes and comments of a line of `--control`, byte by byte, to tell whether a backslash continues it. */

type Place = 'betweenWords' | 'word' | 'afterDollar' | 'comment' | 'singleQuotes' | 'doubleQuotes' | 'dollarQuotes'

const WORD_SEPARATORS = ' \t\r;'
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf]

/** The place that an unescaped character leads to. These are the rules of `splitCommands`. */
function placeAfter(place: Place, character: string): Place {
  if (place === 'comment') return place
  if (place === 'doubleQuotes') return character === '"' ? 'word' : place
  if (place === 'singleQuotes' || place === 'dollarQuotes') return character === "'" ? 'word' : place
  if (character === '#' && place === 'betweenWords') return 'comment'
  if (character === "'") return place === 'afterDollar' ? 'dollarQuotes' : 'singleQuotes'
  if (character === '"') return 'doubleQuotes'
  if (character === '$') return 'afterDollar'
  return WORD_SEPARATORS.includes(character) ? 'betweenWords' : 'word'
}

export class LineEnding {
  private place: Place = 'betweenWords'
  /** Whether the bytes so far end in a backslash that escapes what follows, with or without a carriage return. */
  private escape: 'none' | 'backslash' | 'backslashAndReturn' = 'none'
  private byteCount = 0

  /** Whether a line feed that came now would join the next line to this one. As in bash, it does not inside `$'…'`. */
  get isContinued(): boolean {
    return this.escape !== 'none' && this.place !== 'dollarQuotes'
  }

  note(byte: number): void {
    // A byte order mark at the start is skipped, so that a `#` after it still starts a comment.
    if (byte === BYTE_ORDER_MARK[this.byteCount++]) return
    const character = String.fromCharCode(byte)
    const { escape } = this
    this.escape = 'none'
    if (escape !== 'none' && character === '\n') {
      if (this.place === 'afterDollar') this.place = 'word'
      return
    }
    if (escape === 'backslash' && character === '\r') {
      this.escape = 'backslashAndReturn'
      return
    }
    // An escaped character is part of a word, whatever it is.
    if (escape !== 'none' && (this.place === 'betweenWords' || this.place === 'afterDollar')) this.place = 'word'
    if (escape === 'backslash') return

    const backslashEscapes = this.place !== 'comment' && this.place !== 'singleQuotes'
    if (character === '\\' && backslashEscapes) this.escape = 'backslash'
    else this.place = placeAfter(this.place, character)
  }
}
