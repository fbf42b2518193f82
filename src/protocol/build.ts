import { installed } from './installation.ts'

/** A name for this copy's code, which differs between any two builds. A checkout has to look at every source file. */
export function buildId(): string {
  return (installed()('./bin/bundles.cjs') as { buildId(): string }).buildId()
}
