/** Where this copy of wtx is. */
import { createRequire } from 'node:module'
import { join } from 'node:path'

const root = join(import.meta.dirname, '..', '..')

export const packagePath = (...parts: string[]): string => join(root, ...parts)

/** For what is not bundled: native code, and blessed, which reads files of its own. */
export const requireInstalled = createRequire(packagePath('package.json'))

export const VERSION = (requireInstalled('./package.json') as { version: string }).version

/** The command that runs this wtx, whatever `PATH` holds. */
export const WTX_ARGV = [process.execPath, packagePath('bin', 'wtx.cjs')] as const

/** One of the programs that `bin/bundle.cjs` makes. They lie beside the one that is running. */
export const bundlePath = (name: 'daemon' | 'local' | 'renderer' | 'settings-ui'): string =>
  join(__dirname, `${name}.cjs`)
