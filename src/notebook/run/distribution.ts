/** Which Linux distribution this machine has. */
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
