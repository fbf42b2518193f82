/**
 * The two ways for `--control` to run a line: on this host's daemon, and through ssh. Each line is a hello of its own.
 * Both keep their link from one line to the next, and make a new one when it has gone.
 */
import type { Receiver } from '../../protocol/channel.ts'
import type { DaemonMessage, Hello, LinkToDaemon } from '../../protocol/messages.ts'
import { connectToDaemon, LINE_CUT_OFF_MESSAGE, sayHelloAgain } from '../connect.ts'
import type { Display } from '../display.ts'
import { lostLinkError, noRelayError } from '../ssh.ts'
import { attemptSsh, type Remote } from '../ssh-attempt.ts'

/** What a call of `wtx` with the same line would have exited with and printed. */
export interface LineResult {
  readonly code: number
  readonly stdout: string
  readonly stderr: string
}

/** Runs the line that a hello holds. It rejects if there is no daemon to give the line to. */
export type LineSender = (hello: Hello) => Promise<LineResult>

/** Gathers what the daemon sends in answer to one line. */
class ResultCollector implements Receiver<DaemonMessage> {
  readonly result: Promise<LineResult>
  private readonly output = { stdout: '', stderr: '' }
  private resolve: (result: LineResult) => void = () => {}

  constructor(private readonly cutOffMessage: string) {
    this.result = new Promise((resolve) => {
      this.resolve = resolve
    })
  }

  message(message: DaemonMessage): void {
    if (message.type === 'stdout' || message.type === 'stderr') this.output[message.type] += message.text
    else if (message.type === 'exit') this.finish(message.code, message.notice)
  }

  bytes(): void {}

  closed(): void {
    this.finish(1, this.cutOffMessage)
  }

  private finish(code: number, notice: string | undefined): void {
    const { stdout, stderr } = this.output
    this.resolve({ code, stdout, stderr: notice ? `${stderr}wtx: ${notice}\n` : stderr })
  }
}

export function localSender(): LineSender {
  let keptLink: LinkToDaemon | undefined
  return async (lineHello) => {
    const hello = { ...lineHello, keepOpen: true }
    const collector = new ResultCollector(LINE_CUT_OFF_MESSAGE)
    const follow = (link: LinkToDaemon): ResultCollector => {
      keptLink = link
      return collector
    }
    // If the daemon does not answer on the kept link, nothing has run, so the line can safely go over a new one.
    const hasAnswered = keptLink?.isWritable && (await sayHelloAgain(keptLink, hello, follow))
    if (!hasAnswered) await connectToDaemon(hello, follow)
    return collector.result
  }
}

export function sshSender(remote: Remote, display: Display): LineSender {
  let keptLink: LinkToDaemon | undefined
  let collector: ResultCollector

  const follow = (link: LinkToDaemon, endAttempt: () => void): Receiver<DaemonMessage> => {
    keptLink = link
    return {
      message: (message) => collector.message(message),
      bytes() {},
      closed() {
        keptLink = undefined
        collector.closed()
        endAttempt()
      },
    }
  }

  return (hello) => {
    collector = new ResultCollector(lostLinkError(remote).message)
    const { result } = collector
    if (keptLink) {
      keptLink.send(hello)
      return result
    }
    // An attempt that reaches the relay lasts for as long as its link does.
    const attempt = attemptSsh(remote, hello, display, { mayPrompt: true, follow }).then((ending) => {
      if (!ending.reachedRelay) throw noRelayError(remote, ending)
      return result
    })
    return Promise.race([result, attempt])
  }
}
