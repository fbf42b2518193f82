/** Where this copy of wtx is installed, and how to reach its files, its libraries and its other bundles. */
import { join } from 'node:path'
import { version } from '../../package.json'

const PACKAGE_ROOT = join(import.meta.dirname, '..', '..')

export const VERSION = version

/** The path of a file that ships with wtx: `packagePath('defaults', 'tour.md')`. */
export const packagePath = (...parts: string[]): string => join(PACKAGE_ROOT, ...parts)

/** The command that runs this wtx, whatever `PATH` holds. */
export const WTX_ARGV = [process.execPath, packagePath('bin', 'wtx.cjs')] as const

/** A `require` for the libraries that cannot be bundled: native code, and blessed, which reads files of its own. */
export function installed(): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(packagePath('package.json'))
}

/** The part of `bin/bundles.cjs` that the program itself uses. */
interface BundleLoader {
  folder(): string
  load<Exports>(name: string): Exports
}

const bundleLoader = (): BundleLoader => installed()('./bin/bundles.cjs')

/** The folder that holds the daemon's and the renderer's bundles. In one process the answer never changes. */
export const bundleFolder = (): string => bundleLoader().folder()

/**
 * Runs another bundle in this process, and returns its exports.
 * Each bundle has its own copy of every class, so only plain values may pass between two.
 */
export function loadBundle<Exports>(name: 'daemon' | 'local' | 'settings-ui'): Exports {
  return bundleLoader().load(name)
}
