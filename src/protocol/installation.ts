/** Where this copy of wtx is. */
import { join } from 'node:path'
import { version } from '../../package.json'

const root = join(import.meta.dirname, '..', '..')

export const packagePath = (...parts: string[]): string => join(root, ...parts)

/** For what is not bundled: native code, and blessed, which reads files of its own. */
export const installed = (): NodeJS.Require =>
  process.getBuiltinModule('node:module').createRequire(packagePath('package.json'))

export const VERSION = version

/** The command that runs this wtx, whatever `PATH` holds. */
export const WTX_ARGV = [process.execPath, packagePath('bin', 'wtx.cjs')] as const

const bundles = (): { folder(): string; load<T>(name: string): T } => installed()('./bin/bundles.cjs')

/** Where the programs that `bin/build.cjs` makes are. In one process the answer never changes. */
export const bundleFolder = (): string => bundles().folder()

/** Each bundle has its own copy of every class, so only plain values may pass between two. */
export const loadBundle = <T>(name: 'local' | 'document' | 'settings-ui'): T => bundles().load(name)
