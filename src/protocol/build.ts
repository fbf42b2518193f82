import { installed } from './installation.ts'

/**
 * A name for this copy's code, which differs between any two builds. In a git checkout it is slow to find, because it
 * depends on every source file.
 */
export function buildId(): string {
  // `installed()` is a `require` that loads files from wtx's own package, outside the bundle.
  return (installed()('./bin/bundles.cjs') as { buildId(): string }).buildId()
}
