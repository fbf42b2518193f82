/** Which Linux distribution this machine has. */
import { readFileSync } from 'node:fs'

/** Its id and version, such as `debian` and `12`. There are none on another system. */
export function readDistribution(): string[] {
  try {
    const fields = readFileSync('/etc/os-release', 'utf8').matchAll(/^(?:ID|VERSION_ID)=["']?([\w.-]+)/gm)
    return Array.from(fields, ([, value]) => value!)
  } catch {
    return []
  }
}
