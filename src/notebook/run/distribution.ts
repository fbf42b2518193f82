/** Finds out which Linux distribution wtx runs on, so that a run can choose among tabs such as Debian and Fedora. */
import { readFileSync } from 'node:fs'

/** Returns the distribution's id and version, such as `debian` and `12`. The list is empty without /etc/os-release. */
export function readDistribution(): string[] {
  try {
    const fields = readFileSync('/etc/os-release', 'utf8').matchAll(/^(?:ID|VERSION_ID)=["']?([\w.-]+)/gm)
    return Array.from(fields, ([, value]) => value!)
  } catch {
    return []
  }
}
