import { fstatSync, readFileSync, readlinkSync, statSync } from 'node:fs'
import type { Environment } from '../base/xdg.ts'
import { VERSION } from '../protocol/installation.ts'
import { PROTOCOL_VERSION, type Hello, type HostFacts } from '../protocol/messages.ts'
import { LinkError, systemCause } from '../protocol/places.ts'

const LARGEST_FILE = 2 ** 20
const ABOUT_THE_TERMINAL = ['TERM', 'COLORTERM', 'LANG', 'LC_ALL', 'LC_CTYPE']

/** As the shell spells it, through any links. Absent if it has been deleted. */
export function currentDirectory(): string | undefined {
  try {
    const [real, spelt] = [process.cwd(), process.env.PWD ?? '']
    const [actual, named] = [
      statSync(real),
      spelt.startsWith('/') ? statSync(spelt, { throwIfNoEntry: false }) : undefined,
    ]
    return named?.ino === actual.ino && named.dev === actual.dev ? spelt : real
  } catch {
    return undefined
  }
}

export function hostFacts(): HostFacts | undefined {
  if (
    ![0, 1].every(
      (descriptor) =>
        fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(descriptor),
    )
  )
    return undefined
  const { columns: cols, rows } = process.stdout
  const env = Object.fromEntries(
    ABOUT_THE_TERMINAL.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
  ) as Environment
  const { dev, ino } = fstatSync(1)
  return {
    cols,
    rows,
    env,
    tty: process.platform === 'linux' ? readlinkSync('/proc/self/fd/0') : undefined,
    device: `${dev}:${ino}`,
  }
}

function readCommandFile(name: string): string {
  let bytes: Buffer | undefined
  try {
    const status = name === '-' ? undefined : statSync(name)
    if (!status || (status.size <= LARGEST_FILE && (!status.isCharacterDevice() || !/zero|random|full/.test(name))))
      bytes = readFileSync(status ? name : 0)
  } catch (error) {
    throw new LinkError(`cannot read ${name}: ${systemCause(error)}`)
  }
  if (!bytes || bytes.length > LARGEST_FILE) throw new LinkError(`${name} is too large: the limit is 1 MB`)
  return bytes.toString('base64')
}

/** All that travels over SSH. A local client adds its directory and environment. */
export function helloOf(argv: readonly string[], file: string | undefined): Hello {
  return {
    type: 'hello',
    protocol: PROTOCOL_VERSION,
    version: VERSION,
    argv,
    env: {},
    terminal: hostFacts(),
    file: file ? readCommandFile(file) : undefined,
  }
}
