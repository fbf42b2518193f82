/**
 * Shows the questions of many ssh processes one at a time. Each ssh runs `bin/ssh-askpass` in place of asking on the
 * terminal, and that brings its question here through a private socket.
 */
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer, type Server, type Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Environment } from '../../../base/xdg.ts'
import { packagePath } from '../../../protocol/installation.ts'
import { askOnTerminal, hasTerminal, tellOnTerminal } from './terminal-question.ts'

interface SshQuestion {
  readonly text: string
  /**
   * ssh's `SSH_ASKPASS_PROMPT`: `confirm` wants a yes or no, and `none` wants no answer, as when ssh asks for a touch
   * of a security key. It is absent when ssh wants text, such as a password.
   */
  readonly kind?: string
}

/**
 * Matches ssh's question whether to trust an unknown host key, and its "Please type 'yes'" after a wrong answer. ssh
 * gives these no `kind`, just as for a password, so only their text tells that the answer need not be hidden.
 */
const HOST_KEY_QUESTION = /\(yes\/no|Please type 'yes'/

/** The user's own askpass program, if ssh would have used it. */
function ownAskpass({ SSH_ASKPASS, SSH_ASKPASS_REQUIRE, DISPLAY, WAYLAND_DISPLAY }: Environment): string | undefined {
  if (SSH_ASKPASS_REQUIRE === 'never') return undefined
  const isWanted = SSH_ASKPASS_REQUIRE === 'prefer' || !hasTerminal()
  const isUsed = SSH_ASKPASS_REQUIRE === 'force' || (isWanted && !!(DISPLAY ?? WAYLAND_DISPLAY))
  return isUsed ? SSH_ASKPASS : undefined
}

export class SshPrompts {
  /**
   * The variables that make an ssh send its questions here. `listen` sets them, unless there is no way to ask the user.
   */
  askpassEnvironment: Environment = {}
  private waitingCount = 0
  /** This settles when every question so far has been dealt with. */
  private queue: Promise<unknown> = Promise.resolve()
  private listening: { server: Server; folder: string } | undefined

  /** `beforeAsking` is called before a question is shown, to clear the live progress off the terminal. */
  constructor(
    private readonly env: Environment,
    private readonly beforeAsking: () => void,
  ) {}

  /** Whether any ssh is waiting for the user's answer. */
  readonly isSshAskingUser = (): boolean => this.waitingCount > 0

  async listen(): Promise<void> {
    if (!hasTerminal() && !ownAskpass(this.env)) return
    const folder = mkdtempSync(join(tmpdir(), 'wtx-ask-'))
    const path = join(folder, 'socket')
    const server = createServer((socket) => this.serve(socket))
    this.listening = { server, folder }
    await once(server.listen(path), 'listening')
    this.askpassEnvironment = {
      SSH_ASKPASS: packagePath('bin', 'ssh-askpass'),
      SSH_ASKPASS_REQUIRE: 'force',
      WTX_ASKPASS_NODE: process.execPath,
      WTX_ASKPASS_SOCKET: path,
    }
  }

  close(): void {
    if (!this.listening) return
    this.listening.server.close()
    rmSync(this.listening.folder, { recursive: true, force: true })
  }

  /** Answers one ssh. Its question is a line of JSON, and the answer is a line of text, or nothing if there is none. */
  private serve(socket: Socket): void {
    // This is aborted when the socket closes, as it does if ssh gives up waiting.
    const gone = new AbortController()
    socket.on('error', () => {}).on('close', () => gone.abort())
    const answerInTurn = async (line: string): Promise<void> => {
      try {
        const answer = gone.signal.aborted ? undefined : await this.ask(JSON.parse(line) as SshQuestion, gone.signal)
        socket.end(answer === undefined ? '' : `${answer}\n`)
      } catch {
        // Without an answer ssh fails, and says why.
        socket.destroy()
      } finally {
        this.waitingCount--
      }
    }
    createInterface({ input: socket })
      .on('error', () => {})
      .once('line', (line) => {
        this.waitingCount++
        this.queue = this.queue.then(() => answerInTurn(line))
      })
  }

  private async ask({ text, kind }: SshQuestion, signal: AbortSignal): Promise<string | undefined> {
    const program = ownAskpass(this.env)
    if (program) {
      const options = { env: { ...this.env, SSH_ASKPASS_PROMPT: kind }, signal }
      return new Promise((resolve) => {
        execFile(program, [text], options, (error, answer) => resolve(error ? undefined : answer.split('\n')[0]))
      })
    }
    this.beforeAsking()
    if (kind === 'none') {
      tellOnTerminal(text)
      return undefined
    }
    if (kind !== 'confirm') return askOnTerminal(text, { isSecret: !HOST_KEY_QUESTION.test(text), signal })
    // ssh would take an empty answer for a yes.
    return (await askOnTerminal(`${text} (yes/no) `, { isSecret: false, signal })) || undefined
  }
}
