import { UsageError } from './errors.ts'

/** Quotes text so that `splitCommands`, a POSIX shell and fish all read it as one unchanged word. */
export function quoteWord(word: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word)) return word
  // Backslashes go outside the quotes, since fish reads them inside.
  return `'${word.replace(/['\\]/g, "'\\$&'")}'`
}

export interface WordList {
  readonly words: string[]
  /** Where the command starts, from 1. */
  readonly line: number
}

const TOKEN = /[ \t\r]+|\\\r?\n|(\n|;)|'([^']*)'|"((?:[^"\\]|\\[^])*)"|\\([^])|([^\s;'"\\]+|[^'"])/y

/**
 * Splits text into words as a POSIX shell does. An unquoted `;` or a newline ends a command, and `#` starts a
 * comment. Blank lines give nothing; nothing beside a `;` gives an empty command. `expand` is given whatever is
 * outside single quotes, and what it returns stays within its word.
 */
export function splitCommands(text: string, expand = (part: string): string => part): WordList[] {
  const commands: WordList[] = []
  let words: string[] = []
  let word: string | undefined
  let line = 1
  let startLine = 1
  let afterSemicolon = false
  const endWord = (): void => {
    if (word !== undefined) words.push(word)
    word = undefined
  }
  const endCommand = (keepEmpty: boolean): void => {
    endWord()
    if (words.length > 0 || keepEmpty) commands.push({ words, line: startLine })
    words = []
  }

  for (let at = 0; at < text.length;) {
    if (word === undefined && words.length === 0) startLine = line
    if (word === undefined && text[at] === '#') {
      const end = text.indexOf('\n', at)
      at = end < 0 ? text.length : end
      continue
    }
    TOKEN.lastIndex = at
    const match = TOKEN.exec(text)
    if (!match) throw new UnclosedQuote(line)
    const [token, separator, single, double, escaped, bare] = match
    const open = double?.replace(/\\([$`"\\])|\\\n/g, '$1') ?? bare
    const part = single ?? escaped ?? (open && expand(open))
    if (part !== undefined) word = (word ?? '') + part
    else if (separator) {
      endCommand(separator === ';')
      afterSemicolon = separator === ';'
    } else if (token[0] !== '\\') endWord()
    line += token.split('\n').length - 1
    at += token.length
  }
  endCommand(afterSemicolon)
  return commands
}

export class UnclosedQuote extends UsageError {
  constructor(readonly line: number) {
    super('a quote is never closed')
  }
}
