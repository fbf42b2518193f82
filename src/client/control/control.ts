/** `--control`: runs each line of standard input as a call of wtx would, and prints one result for each. */
import type { Environment } from '../../base/xdg.ts'
import { LinkError } from '../../protocol/link-error.ts'
import type { Hello } from '../../protocol/messages.ts'
import type { Display } from '../display.ts'
import { createHello, currentDirectory } from '../hello.ts'
import type { Remote } from '../ssh-attempt.ts'
import { STDERR, STDOUT, tryWriteAll, writeAll } from '../stdio.ts'
import { LineSplitter, type InputLine } from './input-lines.ts'
import { localSender, sshSender, type LineResult, type LineSender } from './senders.ts'

const TOO_LONG: LineResult = { code: 2, stdout: '', stderr: 'wtx: the line is too long: the limit is 1 MB\n' }

/** Standard input is read no faster than its lines are run. */
async function* readInputLines(): AsyncIterable<InputLine> {
  const splitter = new LineSplitter()
  for await (const chunk of process.stdin) yield* splitter.push(chunk as Buffer)
  yield* splitter.end()
}

async function runInputLine(send: LineSender, hello: Hello, { bytes }: InputLine): Promise<LineResult> {
  if (!bytes) return TOO_LONG
  try {
    // The line travels in `file`, as the contents of a file of commands (`-f`) would.
    return await send({ ...hello, file: bytes.toString('base64') })
  } catch (error) {
    if (!(error instanceof LinkError)) throw error
    return { code: 1, stdout: '', stderr: `wtx: ${error.message}\n` }
  }
}

/** Resolves to wtx's own exit code, which is 0 however the lines went. */
export async function runControl(
  argv: readonly string[],
  remote: Remote | undefined,
  display: Display,
): Promise<number> {
  const surroundings = remote ? {} : { cwd: currentDirectory(), env: { ...process.env } as Environment }
  // The hello leaves out the terminal, so that no line can attach to a session. Standard input holds the lines,
  // so none of them can read it.
  const hello = { ...createHello(argv, undefined), ...surroundings, terminal: undefined, sendsInput: false }
  const send = remote ? sshSender(remote, display) : localSender()

  // Send an empty line first. It does nothing, so it fails only for what would fail every line, such as a wrong option.
  const trial = await send(hello)
  if (trial.code !== 0) {
    writeAll(STDERR, trial.stderr)
    return trial.code
  }

  for await (const line of readInputLines()) {
    const result = await runInputLine(send, hello, line)
    const hasReader = tryWriteAll(STDOUT, `${JSON.stringify({ type: 'result', id: line.number, ...result })}\n`)
    if (!hasReader) return 1
  }
  return 0
}
