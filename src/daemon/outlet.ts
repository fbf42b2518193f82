import { closeSync, constants, fstatSync, openSync, writeSync } from 'node:fs'
import type { HostFacts } from '../protocol/messages.ts'
import type { Link } from './connection.ts'

const LARGEST_DIRECT = 64

function openTerminal({ tty, device }: HostFacts): number | undefined {
  try {
    if (!tty?.startsWith('/dev/pts/')) return undefined
    const descriptor = openSync(tty, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK)
    const { dev, ino } = fstatSync(descriptor)
    if (`${dev}:${ino}` === device) return descriptor
    closeSync(descriptor)
    return undefined
  } catch {
    return undefined
  }
}

/**
 * The way to a client's terminal. An echo goes straight to a local one, which saves waking the client.
 * Everything else goes through the client, and so does an echo until the client has confirmed what went before it.
 */
export class Outlet {
  private descriptor: number | undefined
  private syncsOwed = 0
  private sentSinceSync = true

  constructor(
    private readonly link: Link,
    terminal: HostFacts,
  ) {
    this.descriptor = openTerminal(terminal)
  }

  /** How many confirmations the client has yet to give. */
  get owed(): number {
    return this.syncsOwed
  }

  send(text: string): void {
    this.link.sendBytes(text)
    this.sentSinceSync = true
  }

  sendEcho(text: string): void {
    if (this.descriptor === undefined || text.length > LARGEST_DIRECT) return this.send(text)
    const bytes = Buffer.from(text)
    const written = this.syncsOwed > 0 || this.sentSinceSync ? 0 : this.write(this.descriptor, bytes)
    if (written === bytes.length) return
    this.link.sendBytes(bytes.subarray(written))
    this.sync()
  }

  sync(): void {
    this.syncsOwed++
    this.sentSinceSync = false
    this.link.send({ type: 'sync' })
  }

  synced(): void {
    this.syncsOwed = Math.max(0, this.syncsOwed - 1)
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor)
    this.descriptor = undefined
  }

  private write(descriptor: number, bytes: Buffer): number {
    try {
      return writeSync(descriptor, bytes)
    } catch {
      return 0
    }
  }
}
