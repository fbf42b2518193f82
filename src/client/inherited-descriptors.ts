/** Finds the file descriptors that wtx's parent left open, such as the lock in `(flock 200; wtx) 200>lock`. */
import { readdirSync, readFileSync } from 'node:fs'
import { STDERR } from './stdio.ts'

/** Linux's O_CLOEXEC. Everything that Node itself opens has it. */
const CLOSE_ON_EXEC = 0o2000000
/** Captures a descriptor's flags, in octal, in `/proc/self/fdinfo/N`. */
const FLAGS = /^flags:\t(\d+)/m

function survivesExec(descriptor: number): boolean {
  try {
    const flags = FLAGS.exec(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'))![1]!
    return (parseInt(flags, 8) & CLOSE_ON_EXEC) === 0
  } catch {
    // This is the descriptor through which `/proc/self/fdinfo` was listed, and it has been closed since.
    return false
  }
}

/**
 * The descriptors, besides the standard three, that a child of this process would inherit. There are none on macOS,
 * where Node has the system close them all.
 */
export function inheritedDescriptors(): number[] {
  try {
    const descriptors = readdirSync('/proc/self/fdinfo').map(Number)
    return descriptors.filter((descriptor) => descriptor > STDERR && survivesExec(descriptor))
  } catch {
    return []
  }
}
