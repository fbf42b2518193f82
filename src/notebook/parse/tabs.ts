/** What the label of a tab says about the operating system that the tab is for. */

export type System = 'linux' | 'darwin' | 'win32'

const anyWordOf = (words: string): RegExp => new RegExp(`(?<![a-z])(${words.replaceAll(' ', '|')})(?![a-z])`, 'i')

/** Distributions count as Linux. A package manager or a shell names no system, since most run on several. */
const LINUX = anyWordOf('linux wsl ubuntu debian fedora centos rhel red.?hat alpine arch opensuse suse gentoo nixos')
const MACOS = anyWordOf('mac mac.?os mac.?osx os.?x darwin')
const WINDOWS = anyWordOf('windows win win32 win64')
const UNIX = anyWordOf('unix posix \\*nix')
/** In `Windows (WSL)` the commands are for Linux. */
const LINUX_ON_WINDOWS = /windows\W+(subsystem for linux|(with |via )?wsl)/gi
/** `Non-Windows` and `Other Linux` are defined by the other tabs, so the label alone does not tell. */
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
