import { describe, expect, test } from 'vitest'
import { keys } from '../support/keys.ts'
import { fence, open } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startWtx } from '../support/wtx.ts'

const HEREDOC = Array.from({ length: 300 }, (_, at) => `\t${at}\tit's "$HOME" \\ !! é ${'x'.repeat(12)}\n\n`).join('')

const OWN_FILES = {
  '.bashrc': 'PROMPT_COMMAND=\'echo $? >> hook; PS1="\\w\\n$ "\'; set -o vi',
  '.zshrc': "precmd() { echo $? >> ~/hook; PS1=$'%~\\n$ ' }; bindkey -v",
  '.config/fish/config.fish':
    "set fish_greeting; fish_vi_key_bindings; function fish_mode_prompt; end; function fish_prompt; echo $status >> ~/hook; echo $PWD; printf '$ '; end",
}

for (const shell of ['bash', 'zsh', 'fish']) {
  describe.skipIf(missing(shell))(shell, () => {
    test('the first failure stops the run, and puts the cursor there', async () => {
      const wtx = await open(fence("echo one >> log\nsh -c 'exit 3'\necho two >> log"), {
        program: [shell],
        files: OWN_FILES,
      })
      expect(await wtx.runAll()).toBe(3)
      await wtx.page(/✓ echo one.* \d\.\ds\n❯ ✗ sh -c 'exit 3' +exit 3\n {2}│ echo two >> log\n/)
      await wtx.keys('j', 'R')
      await wtx.page(/Run 1 command to the end\?/)
      await wtx.keys('y')
      await wtx.holds('log', 'one\ntwo\n')
      expect(wtx.read('hook')).toContain('3\n')
    })

    test('a command that reads gets the answer, and never the next command', async () => {
      const wtx = await open(fence('echo asking; head -n 1 > answer\necho after >> log'), { program: [shell] })
      await wtx.ok('run-block', '1')
      await wtx.page(/● echo asking.*running[^]*· echo after.*queued[^]*Waiting for (head|fish)/)
      await wtx.ok('send-keys', '-t', '0', 'mine', 'Enter')
      await wtx.page(/✓ echo after/)
      expect(wtx.read('answer')).toBe('mine\n')
      expect(wtx.read('log')).toBe('after\n')
    })

    test('text arrives as written', async () => {
      const code = `cat > doc <<'E'\n${HEREDOC}E\nfor w in a b; do\n  # it's a comment\n  echo "$w!x" >> log\ndone\nV=1.2\ncd \${HOME}/.config\necho "$V" > here`
      const wtx = await open(fence(code), { program: [shell] })
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('doc')).toBe(HEREDOC)
      expect(wtx.read('log')).toBe('a!x\nb!x\n')
      expect(wtx.read('.config/here')).toBe('1.2\n')
    })

    test('what is half typed is not glued on', async () => {
      const wtx = await open(fence('echo sent >> log'), { program: [shell] })
      await wtx.type('true')
      await wtx.ok('send-keys', '-t', '0', 'touch half', 'Left', ';', 'wait', '-t', '0', '--text', 'touch half')
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('log')).toBe('sent\n')
      expect(wtx.read('half')).toBeUndefined()
    })

    test.each([
      ['several pasted lines', '\x1b[200~touch half\rtouch more\x1b[201~', 'touch more'],
      ['a search of the history', `${keys('ctrl+r')}tou`, '(search|search: ).*tou'],
    ])('%s at the prompt do not reach the command', async (_, typed, shown) => {
      const wtx = await open(fence('echo sent >> log'), { program: [shell] })
      await wtx.type('touch old; rm old')
      await wtx.ok('send-keys', '-t', '0', '-l', typed)
      await wtx.waitFor(shown, '0')
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('log')).toBe('sent\n')
      expect(wtx.read('half')).toBeUndefined()
    })

    test('a suspended command stops the run', async () => {
      const wtx = await open(fence("sh -c 'echo up$?; exec cat'\ntouch next"), { program: [shell] })
      await wtx.ok('run-block 1; wait -t 0 --text up0; send-keys -t 0 C-z')
      await wtx.page(/✗ sh -c.*exit 148\n {2}│ touch next/)
    })

    test('a function lasts until the next command', async () => {
      const wtx = await open(fence('greet() { echo "hi $1" >> log; }\nA=1\ngreet "you two"'), { program: [shell] })
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('log')).toBe('hi you two\n')
    })

    test('substitutions, arrays, read and eval mean what they do in a script', async () => {
      const code = [
        'export KEY=$(printf "a\\nb")\nexport NONE=old\nexport NONE=$(true)\nHOSTS=(web1 "web 2")',
        'read -r FIRST <<< "one two"\neval "$(echo \'SET=1; export SET\')"',
        'for host in "${HOSTS[@]}"; do echo "$host" >> log; done\necho "$KEY|$NONE|$FIRST|$SET" >> log',
      ]
      const wtx = await open(fence(code.join('\n')), { program: [shell] })
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('log')).toBe('web1\nweb 2\na\nb||one two|1\n')
    })

    test('$! is the job that was just started, or the run is refused', async () => {
      const wtx = await open(fence("sh -c 'exit 0' &\nwait $!\ntouch after"), { program: [shell] })
      const isRefused = shell === 'fish'
      expect(await wtx.runAll()).toBe(isRefused ? 1 : 0)
      expect(wtx.read('after')).toBe(isRefused ? undefined : '')
    })

    test('a job in the background succeeds after a failure, and a function takes a substitution', async () => {
      const wtx = await open(fence('true &\ngreet() { echo "hi $1" > log; }\ngreet $(echo you)'), { program: [shell] })
      await wtx.type('false')
      await wtx.ok('send-keys', '-t', '1', 'Enter')
      await wtx.page(/✓ true &/)
      expect(await wtx.runAll()).toBe(0)
      expect(wtx.read('log')).toBe('hi you\n')
    })

    test('a wildcard that matches nothing stops the run', async () => {
      const wtx = await open(fence('cp *.none /tmp\ntouch next'), { program: [shell] })
      expect(await wtx.runAll()).toBeGreaterThan(0)
      expect(wtx.read('next')).toBeUndefined()
    })

    test('marks without the nonce finish nothing', async () => {
      const wtx = await open(
        fence(String.raw`printf '\033]133;D;0\007\033]133;A\007\033]133;B\007'; sh -c 'sleep 0.3; exit 6'`),
        { program: [shell] },
      )
      expect(await wtx.runAll()).toBe(6)
    })

    test('wtx run uses this shell when the front matter says so', async () => {
      const wtx = startWtx({
        files: { 'a.md': `---\nshell: ${shell}\n---\n${fence("echo 'one\ntwo'\nfalse\necho never")}` },
      })
      expect(await wtx.run('run', 'a.md')).toEqual({
        code: 1,
        stdout: 'one\ntwo\n',
        stderr: expect.stringContaining('✗ a.md:7: exit code 1'),
      })
    })
  })
}

for (const [shell, own] of [
  ['bash', 'PROMPT_COMMAND=("history -a" true); PS1="$ "'],
  ['zsh', 'mine() { :; }; precmd_functions=(mine); preexec_functions=(); bindkey -d; PS1="$ "'],
]) {
  test.skipIf(missing(shell))(
    `results come although ${shell}'s files replace every hook, and are read again`,
    async () => {
      const wtx = await open(fence(`true\nsource ~/.${shell}rc\nsource ~/.${shell}rc; echo again > log\n(exit 3)`), {
        program: [shell],
        files: { [`.${shell}rc`]: own },
      })
      expect(await wtx.runAll()).toBe(3)
      expect(wtx.read('log')).toBe('again\n')
    },
  )
}

for (const [followShells, result] of [
  ['automatic', /✓ echo two/],
  ['never', /→ echo two.*sent/],
]) {
  test.each(['readonly PROMPT_COMMAND=true', 'PS1="➜  ~ " exec sh'])(
    `after "%s" in .bashrc, commands are still sent with followShells ${followShells}`,
    async (bashrc) => {
      const wtx = await open(fence('echo one >> log\necho two >> log'), {
        files: { '.bashrc': bashrc },
        settings: { 'notebook.followShells': followShells },
      })
      await wtx.runAll()
      await wtx.holds('log', 'one\ntwo\n')
      await wtx.page(result)
      expect(await wtx.text()).not.toContain('readonly')
    },
  )
}

test.each(['bash', 'sh'])("in %s a single Enter does not answer a program's question", async (shell) => {
  const wtx = await open(fence('echo next >> log'), { program: [shell] })
  await wtx.waitFor('[$#] $', '0')
  await wtx.ok('send-keys', '-t', '0', 'printf "Delete$?? "; head -n 1 > answer', 'Enter')
  await wtx.waitFor('Delete0', '0')
  await wtx.keys('Enter')
  await wtx.page(/queued[^]*Waiting for (head|your answer)/)
  await wtx.ok('send-keys', '-t', '0', 'no', 'Enter')
  await wtx.holds('log', 'next\n')
  expect(wtx.read('answer')).toBe('no\n')
})

test.each([
  ['bash', "read -p 'Name> ' answer", '^Name> '],
  ['bash', "sh -c 'printf 45%%; read answer'", '^45%'],
  ['sh', "read -p 'Name [bob] ' answer", '^Name '],
  ['sh', String.raw`printf '\033[?1049hfull> '; read answer; printf '\033[?1049l'`, '^ *full> '],
])('in %s a single Enter waits for %s', async (shell, program, shown) => {
  const wtx = await open(fence('echo one >> log\necho two >> log'), { program: [shell] })
  await wtx.waitFor('[$#] $', '0')
  await wtx.keys('Enter')
  await wtx.holds('log', 'one\n')
  await wtx.waitFor('log\\n[$#]', '0')
  await wtx.ok('send-keys', '-t', '0', program, 'Enter')
  await wtx.waitFor(shown, '0')
  await wtx.keys('Enter')
  await wtx.page(/queued[^]*Waiting for/)
  await wtx.ok('send-keys', '-t', '0', 'Enter')
  await wtx.holds('log', 'one\ntwo\n')
})

test("with no REPL, Node's statements stay apart and print their values", async () => {
  const wtx = startWtx({
    files: {
      'a.md': fence('> const a = 5\n> [a].length\n1\n> -a\n> void import("os").then(() => console.log("in"))', 'js'),
    },
  })
  expect(await wtx.run('run', 'a.md')).toMatchObject({ code: 0, stdout: '1\n-5\nin\n' })
})

test('with no marks, a run goes on after cd has changed the prompt', async () => {
  const wtx = await open(fence('cd /usr\ncd ~\necho done > log'), { program: ['env', 'PS1=me@box:$PWD$ ', 'sh'] })
  await wtx.runAll()
  await wtx.holds('log', 'done\n')
})

test('a single Enter goes to a prompt that has changed, also after exec', async () => {
  const wtx = await open(fence("PS1='(other) '\necho done > log"))
  await wtx.ok('send-keys', '-t', '0', "PS1='inner$ ' exec sh", 'Enter')
  for (const prompt of ['^inner\\$ $', '^\\(other\\) $']) {
    await wtx.waitFor(prompt, '0')
    await wtx.keys('Enter')
  }
  await wtx.holds('log', 'done\n')
})

test('a single Enter goes straight to the prompt of a shell that the user started', async () => {
  const wtx = await open(fence('echo $0 >> log'))
  await wtx.ok('send-keys', '-t', '0', "PS1='inner> ' sh", 'Enter', ';', 'wait', '-t', '0', '--text', '^inner> ')
  await wtx.keys('Enter')
  await wtx.holds('log', 'sh\n')
})
