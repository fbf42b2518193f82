/**
 * Writes to one client's terminal. Most bytes travel through the client. The echo of a key goes straight to the
 * terminal's device when that is on this machine, which saves the time that waking the client takes.
 */
import { closeSync, constants, fstatSync, openSync, writeSync } from 'node:fs'
import type { HostFacts, LinkToClient } from '../../protocol/messages.ts'

/** A frame that is longer than this is more than an echo, and goes through the client. */
const MAX_DIRECT_LENGTH = 64

/** Opens the client's terminal for writing, if the daemon can reach the very device that the client has. */
function openTerminalDevice({ tty, device }: HostFacts): number | undefined {
  if (!tty?.startsWith('/dev/pts/')) return undefined
  try {
    const descriptor = openSync(tty, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK)
    const { dev, ino } = fstatSync(descriptor)
    // `device` is the client's own `DEVICE:INODE`. In a container, the same path can lead to another terminal.
    if (`${dev}:${ino}` === device) return descriptor
    closeSync(descriptor)
  } catch {
    // Without the device, everything goes through the client.
  }
  return undefined
}

/** Writes as much as the device takes without blocking, and returns the number of bytes. */
function writeWhatFits(descriptor: number, bytes: Buffer): number {
  try {
    return writeSync(descriptor, bytes)
  } catch {
    return 0
  }
}

export class ClientWriter {
  private deviceDescriptor: number | undefined
  /** How many `sync` messages the client has yet to acknowledge. See `requestAck`. */
  private unansweredSyncs = 0
  /** Whether bytes have gone to the client since the last `sync`, so that no acknowledgement covers them. */
  private hasSentSinceSync = true

  constructor(
    private readonly link: LinkToClient,
    terminal: HostFacts,
  ) {
    this.deviceDescriptor = openTerminalDevice(terminal)
  }

  /** How many acknowledgements the client has yet to send. */
  get pendingAcks(): number {
    return this.unansweredSyncs
  }

  /** Sends text to the terminal by way of the client. */
  send(text: string): void {
    this.link.sendBytes(text)
    this.hasSentSinceSync = true
  }

  /** Sends a frame that follows a key, by the quickest way that keeps the bytes in order. */
  sendEcho(text: string): void {
    if (this.deviceDescriptor === undefined || text.length > MAX_DIRECT_LENGTH) return this.send(text)
    const bytes = Buffer.from(text)
    // A direct write would overtake any bytes that the client still holds.
    const clientHasCaughtUp = this.unansweredSyncs === 0 && !this.hasSentSinceSync
    const writtenBytes = clientHasCaughtUp ? writeWhatFits(this.deviceDescriptor, bytes) : 0
    if (writtenBytes === bytes.length) return
    this.link.sendBytes(bytes.subarray(writtenBytes))
    this.requestAck()
  }

  /** Asks the client to say when it has written everything so far to its terminal. */
  requestAck(): void {
    this.unansweredSyncs++
    this.hasSentSinceSync = false
    this.link.send({ type: 'sync' })
  }

  noteAck(): void {
    this.unansweredSyncs = Math.max(0, this.unansweredSyncs - 1)
  }

  closeDevice(): void {
    if (this.deviceDescriptor !== undefined) closeSync(this.deviceDescriptor)
    this.deviceDescriptor = undefined
  }
}
