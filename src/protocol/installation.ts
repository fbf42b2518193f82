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

/** The programs that `bin/build.cjs` makes lie beside the one that is running. */
export const bundleFolder = (): string => __dirname

export function loadBundle<T>(name: 'local' | 'document' | 'settings-ui'): T {
  return (installed()('./bin/bundles.cjs') as { load(name: string): T }).load(name)
}
