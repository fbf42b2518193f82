/** A line that the notebook sends runs as written, and the shell marks around it are right. */
import { describe, expect, test } from 'vitest'
import { missing } from '../support/programs.ts'
import { openShell, PROMPT } from '../support/shell.ts'

/** Start-up files that change what is typed or pasted. Each rewrites `hi`, pairs quotes, and takes over Enter. */
const MEDDLING_EDITORS = {
  bash: String.raw`
    bind '"\"": "\C-v\"\C-v\"\C-b"'; bind '" ": magic-space'; bind '"\e[200~": "pasted"'
    meddle() { READLINE_LINE=${'$'}{READLINE_LINE/hi/changed}; }
    bind -x '"\C-t": meddle'; bind '"\r": "\C-t\n"'`,
  zsh: `
    autoload -Uz url-quote-magic bracketed-paste-magic
    zle -N self-insert url-quote-magic; zle -N bracketed-paste bracketed-paste-magic
    pair() { LBUFFER+='"'; RBUFFER='"'$RBUFFER }; zle -N pair; bindkey '"' pair
    meddle() { BUFFER=\${BUFFER/hi/changed}; zle .accept-line }; zle -N accept-line meddle; bindkey '^M' accept-line
    change() { BUFFER=\${BUFFER/hi/changed} }; zle -N zle-line-finish change; zle -N zle-line-pre-redraw change`,
  fish: String.raw`
    abbr -a hi changed; abbr -a --position anywhere log changed
    bind \" 'commandline -i \"\"'
    bind \r 'commandline -r (commandline | string replace hi changed); commandline -f execute'`,
}

for (const shell of ['bash', 'zsh', 'fish']) {
  describe.skipIf(missing(shell))(shell, () => {
    test('no widget, abbreviation or pairing changes a line', async () => {
      const define = shell === 'fish' ? 'function hi; echo hi >>log; end' : 'hi() { echo hi >>log; }'
      const session = await openShell(shell, { setup: `${define}\n${MEDDLING_EDITORS[shell]}` })
      await session.send('export V=1')
      await session.send('echo https://example.test/v$V/x "a!b" >>log')
      await session.send('hi')
      await session.send('echo >>log log')
      expect(session.read('log')).toBe('https://example.test/v1/x a!b\nhi\nlog\n')
    })

    test('output with no line end stays on the screen', async () => {
      const session = await openShell(shell)
      await session.send("printf 'sec%s' ret")
      await session.send('echo "next!command"')
      expect(session.text()).toMatch(/^secret/m)
    })

    test('each command gets its marks once, in order', async () => {
      const session = await openShell(shell)
      await session.send('sh -c "exit 3"')
      await session.send('echo "a!b"')
      await session.type('false')
      // C starts a command, D ends it with its exit code, and A and B enclose the next prompt.
      expect(session.marks()).toBe('C D;3 A B C D;0 A B C D;1 A B')
    })
  })
}

test.each(['bash', 'zsh'].filter((shell) => !missing(shell)))(
  'in %s "!" is text only for the line that is sent',
  async (shell) => {
    const session = await openShell(shell)
    await session.send('echo "a!!b" >>log # it\'s a comment')
    await session.type('true word')
    await session.type('echo !$ >>log')
    expect(session.read('log')).toBe('a!!b\nword\n')
  },
)

describe('bash', () => {
  test("the user's own history character is text in a line that is sent", async () => {
    const session = await openShell('bash', { setup: "histchars='@%#'" })
    await session.send('echo me@host >log')
    await session.type('echo $histchars >>log')
    expect(session.read('log')).toBe('me@host\n@%#\n')
  })

  test('a login shell runs .bash_logout', async () => {
    const files = { '.bash_profile': `PS1='${PROMPT} '`, '.bash_logout': 'echo bye >~/log' }
    const session = await openShell('bash', { args: ['-l'], files })
    session.host.type('logout\r')
    await session.host.exited
    expect(session.read('log')).toBe('bye\n')
  })

  test('the code is right after a plain assignment to PROMPT_COMMAND', async () => {
    const session = await openShell('bash', { setup: 'PROMPT_COMMAND=false' })
    await session.send('PROMPT_COMMAND="true; $PROMPT_COMMAND"; (exit 3)')
    await session.send('PROMPT_COMMAND=; (exit 4)')
    expect(session.marks()).toBe('C D;3 A B C D;4 A B')
  })

  test('a hook that has been put behind another command gives no code', async () => {
    const session = await openShell('bash')
    await session.send('PROMPT_COMMAND[-1]="true; ${PROMPT_COMMAND[-1]}"; (exit 3)')
    expect(session.marks()).toBe('C D A B')
  })
})

describe.skipIf(missing('zsh'))('zsh', () => {
  test("the user's line-finish widget runs once for each line, sent or typed", async () => {
    const session = await openShell('zsh', { setup: 'mine() { echo $BUFFER >>log }; zle -N zle-line-finish mine' })
    await session.send('true sent')
    await session.type('true typed')
    expect(session.read('log')).toBe('true sent\ntrue typed\n')
  })

  test.each(['precmd_functions=()', 'unset precmd_functions preexec_functions', 'precmd() { : ${none?} }'])(
    'the code is right after %s',
    async (line) => {
      const session = await openShell('zsh')
      await session.send(`${line}; (exit 3)`)
      await session.send('(exit 4)')
      expect(session.marks()).toBe('C D;3 A B C D;4 A B')
    },
  )

  test('a line that calls the precmd hooks itself does not end early', async () => {
    const session = await openShell('zsh')
    await session.send('for hook in $precmd_functions; do $hook; done; (exit 3)')
    expect(session.marks()).toBe('C D;3 A B')
  })

  test("what the user's hook prints comes after the command's end", async () => {
    const session = await openShell('zsh', { setup: 'mine() { echo from-hook }; precmd_functions=(mine)' })
    await session.send('(exit 3)')
    expect(session.host.raw).toMatch(/133;D;3[^]*from-hook[^]*133;A/)
  })
})
