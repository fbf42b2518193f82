/** Decides which numbers the descriptors get in a process that inherits them. */
import type { Server, Socket } from 'node:net'
import type { Writable } from 'node:stream'

const FIRST_FREE_FD = 3

/** The descriptor behind one of Node's streams or servers. It is absent once that has closed. */
export function descriptorOf(stream: Socket | Server | Writable | NodeJS.ReadableStream): number | undefined {
  return (stream as unknown as { _handle?: { fd: number } | null })._handle?.fd
}

/**
 * The descriptors to pass to a standby or to the next daemon, each with the number that it gets there.
 *
 * A pty keeps its number. Its master is not closed on exec, so every child has it under that number anyway, and passing
 * it under another would leave a second copy that nobody closes.
 *
 * Sockets take the lowest free numbers. As a new Node starts, it marks its inherited descriptors as closed on exec, but
 * may stop at a gap in their numbers. A client's socket that it missed would leak on into a standby, and the client
 * would then not notice the daemon's death.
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
