/** The client's side of a connection: it does what the daemon says, until it is told to exit or the link closes. */
import type { Receiver } from '../protocol/channel.ts'
import type { DaemonMessage, Hello, LinkToDaemon, Resume } from '../protocol/messages.ts'
import type { Display } from './display.ts'
import { STDERR, STDOUT, tryWriteAll, writeAll } from './stdio.ts'

/** How a conversation ended. */
export interface Ending {
  /** The exit code that the daemon gave. It is absent if the link closed first. */
  readonly exitCode?: number
  /** If the link closed while a session was shown, this says how to get back to it. */
  readonly resume?: Resume
  /** Whether the link closed during an endless stream, as that of `wtx events`. */
  readonly wasStreaming?: boolean
}

/** A notice with an exit code of 0 is news, such as `[detached]`. With any other code it is an error. */
function printExitNotice(notice: string, exitCode: number): void {
  if (exitCode === 0) writeAll(STDOUT, `[${notice}]\n`)
  else writeAll(STDERR, `wtx: ${notice}\n`)
}

async function sendStandardInput(link: LinkToDaemon, maxBytes: number): Promise<void> {
  let sentBytes = 0
  try {
    // Leaving the loop early must not close the input, which the client may yet need for a session.
    for await (const chunk of process.stdin.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      link.sendBytes(chunk)
      sentBytes += chunk.length
      if (sentBytes > maxBytes) break
    }
    link.send({ type: 'inputEnd' })
  } catch (error) {
    // Exit without sending `inputEnd`, so that the daemon does not mistake the part that it got for the whole input.
    writeAll(STDERR, `wtx: cannot read the standard input: ${(error as Error).message}\n`)
    process.exit(1)
  }
}

/** Makes the receiver for what the daemon sends in answer to `hello`. */
export function followDaemon(
  link: LinkToDaemon,
  hello: Hello,
  display: Display,
  onEnd: (ending: Ending) => void,
): Receiver<DaemonMessage> {
  let resume: Resume | undefined
  let wasStreaming = false
  return {
    message(message) {
      switch (message.type) {
        case 'stdout':
          if (message.isEndless) wasStreaming = true
          // An endless stream is over once its reader has gone, as in `wtx events | head -1`.
          if (!tryWriteAll(STDOUT, message.text) && message.isEndless) onEnd({ exitCode: 0 })
          return
        case 'stderr':
          display.release()
          return writeAll(STDERR, message.text)
        case 'attach':
          // On a link's first attach, undo any cursor style that an earlier link set, lest it pass for the user's own.
          if (!resume) display.resetCursorStyle()
          resume = message.resume
          return display.takeOver(link, hello.terminal)
        case 'readInput':
          void sendStandardInput(link, message.maxBytes)
          return
        case 'cursorUndo':
          // `display.release` prints this to give the cursor the user's own shape and colour again.
          display.cursorUndo = message.sequence
          return
        case 'sync':
          // Writes to the terminal are synchronous, so everything before this message has been written.
          return link.send({ type: 'synced' })
        case 'exit':
          display.release()
          if (message.notice) printExitNotice(message.notice, message.code)
          return onEnd({ exitCode: message.code })
      }
    },
    bytes(bytes) {
      if (display.isTakenOver) writeAll(STDOUT, bytes)
    },
    closed() {
      onEnd({ resume, wasStreaming })
    },
  }
}
