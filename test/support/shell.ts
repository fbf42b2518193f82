/** A real shell on a pty, with or without wtx's integration. No daemon is started, so these tests are quick. */
import { expect } from 'vitest'
import { integrate, keysForLine } from '../../src/terminal/integration.ts'
import { startWtx } from './wtx.ts'

/** Every prompt in these tests ends with this. */
export const PROMPT = 'ready>'

const OWN_FILE = { bash: '.bashrc', zsh: '.zshrc', fish: '.config/fish/config.fish' }
const BASIC_SETUP = {
  bash: `PS1='${PROMPT} '; HISTFILE=`,
  zsh: `PS1='${PROMPT} '`,
  fish: `set fish_greeting; set fish_autosuggestion_enabled 0; function fish_prompt; builtin printf '${PROMPT} '; end`,
}
/** Each of the three line editors turns bracketed paste on when it starts to read a line. */
const EDITOR_STARTS = '\x1b[?2004h'

/** Starts a shell whose start-up file holds `setup`, and waits for its first prompt. */
export async function openShell(shell, { setup = '', files = {}, args = [], env = {}, integrated = true } = {}) {
  const home = startWtx({ files: { [OWN_FILE[shell]]: `${BASIC_SETUP[shell]}\n${setup}\n`, ...files }, env })
  // The home folder's name ends in six random characters.
  const nonce = home.home.slice(-6)
  const plain = { argv: [shell, ...args], cwd: home.home, env: home.env }
  const launch = integrated ? integrate(plain, shell, nonce) : plain
  const [program, ...programArgs] = launch.argv
  const host = home.host(program, programArgs, { env: launch.env, cols: 200, rows: 300 })

  const promptRows = () => host.lines().filter((row) => row.includes(PROMPT)).length
  /** Writes the keys, and waits until the line editor shows one more prompt. */
  const enter = async (keys) => {
    const rowsBefore = promptRows()
    const outputBefore = host.raw.length
    for (const key of keys) host.type(key)
    const isAtNewPrompt = () => {
      const output = host.raw.slice(outputBefore)
      const isMarked = !integrated || /;D[;\d]*;wtx=[^]*;B;wtx=/.test(output)
      const isShown = promptRows() > rowsBefore && host.screen().trimEnd().endsWith(PROMPT)
      return isMarked && isShown && output.includes(EDITOR_STARTS)
    }
    // Until the prompt comes, this gives the screen's text, so that a time-out shows it.
    await expect.poll(() => isAtNewPrompt() || host.screen().trimEnd(), { interval: 5 }).toBe(true)
  }
  await enter([])

  return {
    host,
    read: home.read,
    /** Enters a line as the user would. */
    type: (line) => enter([line, '\r']),
    /** Enters a line as the notebook would. */
    send: (line) => enter([...keysForLine(shell, nonce, line), '\r']),
    /** The whole screen, with the home folder's path as "~". */
    text: () => host.screen().trimEnd().replaceAll(home.home, '~'),
    /** The shell marks since the first prompt, such as `C D;0 A B`. A redrawn prompt's repeated marks are left out. */
    marks() {
      const marks = [...host.raw.matchAll(new RegExp(`\x1b\\]133;([^\x07]*);wtx=${nonce}\x07`, 'g'))]
      const letters = marks.map((mark) => mark[1]).join(' ')
      return letters.replace(/B( A B| B(?!;))+/g, 'B').replace(/^D;\d+ A B ?/, '')
    },
  }
}
