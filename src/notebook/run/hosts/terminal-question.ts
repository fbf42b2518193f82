/** Asks on the process's own terminal, as ssh does, wherever its input and output have been redirected to. */
import { closeSync, openSync, writeFileSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { ReadStream } from 'node:tty'
import { visibleLines } from '../../../text/visible.ts'

const TERMINAL_PATH = '/dev/tty'

export function hasTerminal(): boolean {
  try {
    closeSync(openSync(TERMINAL_PATH, 'r'))
    return true
  } catch {
    return false
  }
}

export function tellOnTerminal(text: string): void {
  writeFileSync(TERMINAL_PATH, `${visibleLines(text)}\n`)
}

/** Resolves to the line that was typed, or to nothing if the question was cancelled. */
export function askOnTerminal(
  question: string,
  { isSecret, signal }: { isSecret: boolean; signal: AbortSignal },
): Promise<string | undefined> {
  const input = new ReadStream(openSync(TERMINAL_PATH, 'r'))
  // A secret is read in raw mode, with its echo thrown away. Any other line is edited and echoed by the terminal.
  const discard = new Writable({ write: (_bytes, _encoding, done) => done() })
  const lines = createInterface({ input, output: discard, terminal: isSecret, historySize: 0, signal })
  writeFileSync(TERMINAL_PATH, visibleLines(question.replaceAll('\r', '')))
  return new Promise((resolve) => {
    let answer: string | undefined
    lines
      .on('line', (line) => {
        answer ??= line
        lines.close()
      })
      // In raw mode Ctrl+C sends no signal, and readline only reports it, so the signal is sent here.
      .on('SIGINT', () => process.kill(process.pid, 'SIGINT'))
      .on('error', () => lines.close())
      .once('close', () => {
        input.destroy()
        resolve(answer)
        // No Enter was echoed after a secret or a cancelled question, so this ends the question's line.
        if (hasTerminal() && (isSecret || answer === undefined)) tellOnTerminal('')
      })
  })
}
