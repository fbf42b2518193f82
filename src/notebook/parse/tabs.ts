/**
 * What the label of a tab says about the operating system that the tab is for. A tab here is not one of a session: it
 * is one of the alternatives that a document offers, such as "Linux" and "macOS".
 */

export type System = 'linux' | 'darwin' | 'win32'

/** Makes a pattern that matches any of these words as a whole word. Spaces divide them, and each may be a pattern. */
const anyWordOf = (words: string): RegExp => new RegExp(`(?<![a-z])(${words.replaceAll(' ', '|')})(?![a-z])`, 'i')

/** Distributions count as Linux. A package manager or a shell names no system, since most run on several. */
const LINUX = anyWordOf('linux wsl ubuntu debian fedora centos rhel red.?hat alpine arch opensuse suse gentoo nixos')
const MACOS = anyWordOf('mac mac.?os mac.?osx os.?x darwin')
const WINDOWS = anyWordOf('windows win win32 win64')
const UNIX = anyWordOf('unix posix \\*nix')
/** In `Windows (WSL)` the commands are for Linux. */
const LINUX_ON_WINDOWS = /windows\W+(subsystem for linux|(with |via )?wsl)/gi
/** A label such as `Non-Windows` or `Other Linux` only makes sense beside the other tabs, so it names no system. */
const NEGATION = anyWordOf('non not except other')

/** The systems that a label names: `macOS / Linux` gives both, and `npm` gives none. */
export function systemOfLabel(label: string): System[] {
  if (NEGATION.test(label)) return []
  const text = label.replace(LINUX_ON_WINDOWS, 'wsl')
  const systems: System[] = []
  if (LINUX.test(text) || UNIX.test(text)) systems.push('linux')
  if (MACOS.test(text) || UNIX.test(text)) systems.push('darwin')
  if (WINDOWS.test(text)) systems.push('win32')
  return systems
}

/** The words for each processor, by Node's name for it. */
const PROCESSORS: ReadonlyMap<string, RegExp> = new Map([
  ['x64', /\b(x86[-_]64|x64|amd64|intel)\b/gi],
  ['arm64', /\b(arm64|aarch64|apple silicon|m[1-9])\b/gi],
  ['other', /\b(arm\w*|x86|i[36]86|ppc\w*|s390x?|riscv\w*)\b/gi],
])
/**
 * The words that a label may have and still be true of every machine with this system, as in `GNU/Linux` or
 * `Unix-like`.
 */
const WORDS_OF_SYSTEM: Readonly<Record<string, string>> = {
  linux: 'linux gnu unix posix nix like',
  darwin: 'mac macos macosx os x osx darwin unix posix nix like',
}
/** The words that say nothing about a machine, as in `On Linux systems`. */
const FILLER_WORDS = 'on for systems'
/** What divides the alternatives in a label such as `Debian/Ubuntu` or `macOS and Linux`. */
const BETWEEN_CHOICES = /[/,&|]|\b(?:and|or)\b/
const IN_BRACKETS = /\(([^()]*)\)/g

interface Machine {
  /** Node's names for the system and the processor. */
  readonly platform: string
  readonly arch: string
  /** The id and version of its Linux distribution, such as `debian` and `12`. */
  readonly distribution: readonly string[]
}

/**
 * Whether a label says only what is true of this machine. Of several choices, as in `Debian/Ubuntu`, one is enough. A
 * remark in brackets, as in `Linux (Debian)`, must be true as well.
 */
export function labelFits(label: string, { platform, arch, distribution }: Machine): boolean {
  let text = label.toLowerCase()
  const processors: string[] = []
  for (const [processor, words] of PROCESSORS) {
    if (text.search(words) >= 0) processors.push(processor)
    text = text.replace(words, '')
  }
  if (processors.length > 0 && !processors.includes(arch)) return false

  const trueWords = new Set([...`${WORDS_OF_SYSTEM[platform] ?? ''} ${FILLER_WORDS}`.split(' '), ...distribution])
  const isTrueOfMachine = (choice: string): boolean =>
    (choice.match(/[\p{L}\d.+]+/gu) ?? []).every((word) => trueWords.has(word))
  const namesSystem = (choice: string): boolean => systemOfLabel(choice).some((system) => system === platform)
  const choices = text.replace(IN_BRACKETS, '').split(BETWEEN_CHOICES)
  const remarks = Array.from(text.matchAll(IN_BRACKETS), ([, remark]) => remark!)
  return (
    choices.some((choice) => namesSystem(choice) && isTrueOfMachine(choice)) &&
    remarks.every((remark) => remark.split(BETWEEN_CHOICES).some(isTrueOfMachine))
  )
}
