/** Typing code into a REPL so that it means what it does in a file. */
import { encodePaste } from '../../input/encode.ts'
import type { Terminal } from '../../terminal/terminal.ts'
import type { CodeBlock } from '../parse/model.ts'
import { REPLS } from './interpreters.ts'

type Repl = NonNullable<CodeBlock['repl']>

/** Whether this REPL is waiting at its prompt. Python's prompt is enough by itself, so it is found over SSH too. */
export function replWaits(repl: Repl, terminal: Terminal): boolean {
  const { prompt, program } = REPLS[repl]
  return prompt.test(terminal.shownPrompt) && (repl === 'python' || program.test(terminal.foreground()?.name ?? ''))
}

const PYTHON_TOKEN =
  /("""|''')(?:\\[^]|[^\\])*?(?:\1|$)|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|#.*|\\\n|[[({]|[\])}]|\n/g

/** Top-level statements, without the blank lines and comments that would end a block early at a prompt. */
export function pythonStatements(code: string): string[] {
  const logicalLines: string[] = []
  let [start, depth] = [0, 0]
  for (const { 0: token, index } of `${code}\n`.matchAll(PYTHON_TOKEN)) {
    if ('[({'.includes(token)) depth++
    else if ('])}'.includes(token)) depth--
    else if (token === '\n' && depth <= 0) {
      logicalLines.push(code.slice(start, index))
      start = index + 1
    }
  }
  const statements: string[] = []
  let decorated = false
  for (const line of [...logicalLines, code.slice(start)].filter((each) => !/^\s*(#.*)?$/.test(each))) {
    const continues = statements.length > 0 && (decorated || /^(\s|(else|elif|except|finally)\b)/.test(line))
    statements.push(continues ? `${statements.pop()}\n${line}` : line)
    decorated = line.startsWith('@')
  }
  return statements
}

/** The keys for one statement, and how many lines the program will have echoed by the time that it has read them. */
export function keystrokes(text: string, repl: Repl | undefined, bracketed: boolean): { keys: string; lines: number } {
  const opensBlock =
    repl === 'python' && (/^(@|(def|class|if|for|while|try|with|async)\b)/.test(text) || /^match\b.*:\n/.test(text))
  const enters = opensBlock ? '\r\r' : '\r'
  if (bracketed) return { keys: encodePaste(text, true) + enters, lines: 1 }
  const lines = text.split('\n')
  // Line by line, Node would run a call before it saw the `.then` on the next line.
  if (repl === 'node' && lines.length > 1)
    return { keys: `.editor\r${lines.join('\r')}\r\x04`, lines: lines.length + 1 }
  // Ctrl+V makes the next tab a character, for readline and the terminal driver alike. Node takes one in a burst as it is.
  const typed = lines.join('\r').replaceAll('\t', repl === 'node' ? '\t' : '\x16\t')
  return { keys: typed + enters, lines: lines.length + enters.length - 1 }
}
