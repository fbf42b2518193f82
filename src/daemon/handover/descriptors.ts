/** Decides which numbers the descriptors get in a process that inherits them. */
import type { Server, Socket } from 'node:net'
import type { Writable } from 'node:stream'

const FIRST_FREE_FD = 3

/** The descriptor behind one of Node's streams or servers. It is absent once that has closed. */
export function descriptorOf(stream: Socket | Server | Writable | NodeJS.ReadableStream): number | undefined {
  return (stream as unknown as { _handle?: { fd: number } | null })._handle?.fd
}

/**
 * A pty's master is not closed on exec, so every child has it under its own number anyway. Passing it under another
 * would leave a second copy that nobody closes.
 *
 * Sockets take the lowest free numbers. Node marks an unbroken run of inherited descriptors as closed on exec, so a
 * client's socket cannot leak on into a standby and hide the daemon's death from that client.
 */
export class InheritedDescriptors {
  /** The descriptor in this process, by its number in the child. */
  private readonly byChildFd: (number | undefined)[] = []

  constructor(readonly ptyFds: readonly number[]) {
    for (const fd of ptyFds) this.byChildFd[fd] = fd
  }

  /** Returns the socket's number in the child. */
  addSocket(fd: number): number {
    let childFd = FIRST_FREE_FD
    while (this.byChildFd[childFd] !== undefined) childFd++
    this.byChildFd[childFd] = fd
    return childFd
  }

  /** The entries of `spawn`'s `stdio` option that follow the three standard ones. */
  get stdio(): (number | 'ignore')[] {
    return Array.from(this.byChildFd, (fd) => fd ?? 'ignore').slice(FIRST_FREE_FD)
  }
}
