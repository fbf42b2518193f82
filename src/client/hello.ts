/** Gathers what the client tells the daemon in its first message. */
import { closeSync, fstatSync, openSync, readlinkSync, readSync, statSync } from 'node:fs'
import { VERSION } from '../protocol/installation.ts'
import { LinkError, systemCause } from '../protocol/link-error.ts'
import { PROTOCOL_VERSION, type Hello, type HostFacts } from '../protocol/messages.ts'
import { STDIN, STDOUT } from './stdio.ts'

const MAX_COMMAND_FILE_BYTES = 2 ** 20
/** The variables from which the daemon works out what the host terminal can draw. */
const TERMINAL_VARIABLES = ['TERM', 'COLORTERM', 'NO_COLOR', 'VTE_VERSION', 'WT_SESSION', 'LANG', 'LC_ALL', 'LC_CTYPE']

/** The directory as the shell spells it, with any symbolic links. It is absent if the directory has been deleted. */
export function currentDirectory(): string | undefined {
  try {
    const realPath = process.cwd()
    const realStats = statSync(realPath)
    const shellPath = process.env.PWD
    if (!shellPath?.startsWith('/')) return realPath
    // `PWD` is out of date if the calling program changed directory without setting it.
    const shellStats = statSync(shellPath, { throwIfNoEntry: false })
    const isSameDirectory = shellStats?.ino === realStats.ino && shellStats.dev === realStats.dev
    return isSameDirectory ? shellPath : realPath
  } catch {
    return undefined
  }
}

/** Whether the descriptor is a terminal. The first test rules out pipes and files without loading Node's tty module. */
function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor)
}

/** Describes the host terminal, if standard input and output are both a terminal. */
export function describeHost(): HostFacts | undefined {
  if (!isTerminal(STDIN) || !isTerminal(STDOUT)) return undefined
  const env: Record<string, string> = {}
  for (const name of TERMINAL_VARIABLES) {
    const value = process.env[name]
    if (value) env[name] = value
  }
  const { dev, ino } = fstatSync(STDOUT)
  return {
    cols: process.stdout.columns,
    rows: process.stdout.rows,
    env,
    tty: process.platform === 'linux' ? readlinkSync(`/proc/self/fd/${STDIN}`) : undefined,
    // In a container, the path in `tty` may lead the daemon to another device. This lets the daemon check.
    device: `${dev}:${ino}`,
  }
}

/** Reads until the end or until `maxBytes`. A pipe or a device has no size to go by, and may never end. */
function readAtMost(descriptor: number, maxBytes: number): Buffer {
  const buffer = Buffer.allocUnsafe(maxBytes)
  let length = 0
  while (length < maxBytes) {
    const bytesRead = readSync(descriptor, buffer, length, maxBytes - length, null)
    if (bytesRead === 0) break
    length += bytesRead
  }
  return buffer.subarray(0, length)
}

/** Reads the start of a file, or of standard input for `-`. */
function readStart(name: string, maxBytes: number): Buffer {
  try {
    if (name === '-') return readAtMost(STDIN, maxBytes)
    const descriptor = openSync(name, 'r')
    const bytes = readAtMost(descriptor, maxBytes)
    closeSync(descriptor)
    return bytes
  } catch (error) {
    throw new LinkError(`cannot read ${name}: ${systemCause(error)}`)
  }
}

/** The file of commands that `-f` names, in base64. */
function encodeCommandFile(name: string): string {
  // One byte past the limit is read, to tell a file that is too large from one that just fits.
  const bytes = readStart(name, MAX_COMMAND_FILE_BYTES + 1)
  if (bytes.length > MAX_COMMAND_FILE_BYTES) throw new LinkError(`${name} is too large: the limit is 1 MB`)
  return bytes.toString('base64')
}

/** A hello with only what may travel over ssh. A local client adds its directory and environment. */
export function createHello(argv: readonly string[], commandFile: string | undefined): Hello {
  return {
    type: 'hello',
    protocol: PROTOCOL_VERSION,
    version: VERSION,
    argv,
    env: {},
    // This client sends its standard input when the daemon asks for it.
    sendsInput: true,
    terminal: describeHost(),
    file: commandFile ? encodeCommandFile(commandFile) : undefined,
  }
}
