/** Replaces the secrets that wtx knows of in text that is about to be stored. */

export const MASK = '********'

const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

/** The ways in which programs often print a value: as it is, in a JSON string, in an address, or in a shell's trace. */
function spellingsOf(value: string): string[] {
  const inTrace = value.replaceAll("'", "'\\''")
  const inAddress = encodeURIComponent(Buffer.from(value).toString())
  return [value, value.trim(), JSON.stringify(value).slice(1, -1), inAddress, inTrace]
}

export class SecretMask {
  private readonly known = new Set<string>()
  private pattern: RegExp | undefined

  constructor(values: Iterable<string> = []) {
    for (const value of values) this.add(value)
  }

  get isEmpty(): boolean {
    return this.known.size === 0
  }

  /** Every text that is masked. */
  get spellings(): readonly string[] {
    return [...this.known]
  }

  add(value: string): void {
    if (value.trim() === '') return
    for (const spelling of spellingsOf(value)) this.known.add(spelling)
    const longestFirst = [...this.known].sort((first, second) => second.length - first.length)
    this.pattern = new RegExp(longestFirst.map(escapeRegExp).join('|'), 'g')
  }

  readonly apply = (text: string): string => (this.pattern ? text.replace(this.pattern, MASK) : text)
}
