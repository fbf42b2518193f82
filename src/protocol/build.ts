import { installed } from './installation.ts'

/**
 * A name for this copy's code, which differs between any two builds. In a git checkout it is slow to find, because it
 * depends on every source file.
 */
export function buildId(): string {
  return (installed()('./bin/bundles.cjs') as { buildId(): string }).buildId()
}
