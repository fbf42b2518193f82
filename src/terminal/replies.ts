/**
 * Sends a program the answers to its queries, in the order that it asked. An answer about colours may have to wait for
 * the host terminal's own answer, and those after it then wait too: programs take the answer to a later query as proof
 * that an earlier one will never come.
 */

const RETRY_MS = 10
/** A program that goes on asking while its answers wait gets no more than this many. */
const MAX_WAITING_REPLIES = 1024

export class Replies {
  private waiting: (() => string)[] = []
  /** This runs only while answers wait, and checks whether the host terminal's colours have come. */
  private timer: NodeJS.Timeout | undefined

  /** `awaitsHost` says whether the host's colours are still to come. It must not stay true for long. */
  constructor(
    private readonly write: (text: string) => void,
    private readonly awaitsHost: () => boolean,
  ) {}

  /** Sends an answer now or, if earlier answers are waiting, after them. */
  readonly send = (text: string): void => {
    if (this.timer) this.enqueue(() => text)
    else this.write(text)
  }

  /** Sends an answer that depends on the host's colours. It is made once they are known. */
  sendAboutColors(makeReply: () => string): void {
    if (!this.timer && !this.awaitsHost()) return this.write(makeReply())
    this.enqueue(makeReply)
    this.timer ??= setInterval(() => {
      if (!this.awaitsHost()) this.flush()
    }, RETRY_MS)
  }

  /** Sends whatever is waiting, with the colours that are known now. */
  flush(): void {
    const { waiting } = this
    clearInterval(this.timer)
    this.timer = undefined
    this.waiting = []
    for (const makeReply of waiting) this.write(makeReply())
  }

  private enqueue(makeReply: () => string): void {
    if (this.waiting.length < MAX_WAITING_REPLIES) this.waiting.push(makeReply)
  }
}
