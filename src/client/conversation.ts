import type { Receiver } from '../protocol/channel.ts'
import type { DaemonMessage, Hello, Resume } from '../protocol/messages.ts'
import type { Display } from './display.ts'
import type { Link } from './reach.ts'
import { writeAll } from './stdio.ts'

export interface Ending {
  /** Absent if the link closed first. */
  readonly code?: number
  /** How to come back to the session that was shown. */
  readonly resume?: Resume
}

/** Does what the daemon says, until it says to exit or the link closes. */
export function converse(
  link: Link,
  { terminal }: Hello,
  display: Display,
  ended: (ending: Ending) => void,
): Receiver<DaemonMessage> {
  let resume: Resume | undefined
  return {
    bytes: (bytes) => {
      if (display.shown) writeAll(1, bytes)
    },
    closed: () => ended({ resume }),
    message(message) {
      switch (message.type) {
        case 'stdout':
          return writeAll(1, message.text)
        case 'stderr':
          display.release()
          return writeAll(2, message.text)
        case 'attach':
          resume = message.resume
          return display.take(link, terminal)
        case 'sync':
          return link.send({ type: 'synced' })
        case 'exit':
          display.release()
          if (message.notice)
            writeAll(message.code ? 2 : 1, message.code ? `wtx: ${message.notice}\n` : `[${message.notice}]\n`)
          return ended({ code: message.code })
      }
    },
  }
}
