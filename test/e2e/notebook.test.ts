import { once } from 'node:events'
import { chmodSync, renameSync, statSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { startWtx } from '../support/wtx.ts'

test.each([0, 500])('code after %i paragraphs is coloured, on each line of a string', async (count) => {
  const wtx = await open('text\n\n'.repeat(count) + fence('const a = `<one>\ntwo` && 1', 'js'))
  await wtx.keys('G')
  await expect.poll(() => wtx.text('1', '--ansi')).toMatch(/35mconst.*32m`<one>.*\n.*32mtwo`\S* && \S*33m1/)
})

test('Enter sends and advances, from the notebook or any pane, and all is there after a new attach', async () => {
  const wtx = startWtx({
    files: {
      'README.md': `# Title\n\n${fence('$ echo one$((0+1))\nout\n$ echo two$((1+1))')}Prose\n\n${fence('echo three$((2+1))')}`,
    },
  })
  const client = await wtx.attach(['open', '.'])
  await client.shows('README.md → 0 bash')
  client.press('enter')
  await client.shows(/^one1[^]*❯ │ \$ echo two/m)
  client.press('prefix', 'm', 'prefix', 'enter')
  await client.shows(/^two2/m)
  await wtx.ok('send-line')
  await client.shows(/✓ echo three/)
  client.press('prefix', 'd')
  expect(await client.exited).toBe(0)
  await (await wtx.attach(['attach'])).shows(/^one1[^]*^two2[^]*^three3[^]*✓ echo three/m)
})

test('an output line runs nothing, a selection runs whole, and a number names a block', async () => {
  const wtx = await open(
    fence('$ echo a >> log\ntouch wrong\n$ echo b >> log\n$ echo c >> log') + fence('echo d >> log'),
  )
  await wtx.keys('j', 'Enter', 'v', 'j', 'Enter', '2B')
  await wtx.holds('log', 'b\nc\nd\n')
  expect(wtx.read('wrong')).toBeUndefined()
})

test('words typed into the wrong pane start no run, and x stops one', async () => {
  const wtx = await open(`# A\n${fence('sleep 60\ntouch late')}`)
  await wtx.keys('SELECT A')
  await wtx.keys('n')
  expect(await wtx.text('1')).not.toMatch(/running|queued/)
  await wtx.keys('Ay')
  await wtx.page(/running[^]*queued/)
  await wtx.page(/Waiting for sleep/)
  // The first x drops the queued step, and the second interrupts the running one.
  await wtx.keys('xx')
  await wtx.page(/✗ sleep 60 +exit 130\n {2}│ touch late\n/)
})

test('buttons run a block and a section by mouse, and O shows the output', async () => {
  const wtx = startWtx({
    files: { 'a.md': `# Setup\n${fence('echo first$((0+1)); seq 50')}${fence('echo second$((1+1))')}` },
  })
  const client = await wtx.attach(['open', 'a.md'], { cols: 100 })
  await client.shows('▶ 2')
  client.click('▶ 2')
  await client.shows(/^second2/m)
  client.click('▶')
  await client.shows('Run 2 commands in "Setup"?')
  client.type('y')
  await client.shows(/^50[^]*^second2/m)
  client.type(']O')
  await client.shows(/^first1/m)
})

test('with no marks the status is "sent", and each waits for the prompt', async () => {
  const wtx = await open(fence('for i in 1; do\n  echo asking; head -n 1 > answer\ndone\necho after > log'), {
    program: ['sh'],
    settings: { 'notebook.followShells': 'never' },
  })
  await wtx.ok('run-block', '1')
  await wtx.page(/→ for i[^]*sent[^]*queued[^]*Waiting for the prompt/)
  await wtx.ok('send-keys', '-t', '0', 'mine', 'Enter')
  await wtx.holds('log', 'after\n')
  expect(wtx.read('answer')).toBe('mine\n')
  expect(await wtx.text('1')).not.toContain('✓')
})

test('while the target is busy it says so, and Enter sends anyway', async () => {
  const wtx = await open(fence('cat > got\nhello'))
  await wtx.keys('B')
  await wtx.page(/Waiting for cat. Enter sends anyway/)
  await wtx.keys('Enter')
  await wtx.holds('got', 'hello\n')
})

const PYTHON =
  'def f():\n    a = 1\n\n    return a\n\ndef g():\n\treturn 2\nfor x in [f() + g()]:\n    open("log", "a").write(f"{x}\\n")\n    # done'

test.skipIf(missing('python3'))('Python goes to its interpreter, or to a REPL that is in the target', async () => {
  const wtx = await open(
    fence(PYTHON, 'python') +
      fence('python3') +
      fence(PYTHON, 'python') +
      fence('>>> print("g is", g())\ng is 0', 'pycon'),
  )
  await wtx.ok('run-block', '1', '--wait')
  expect(wtx.read('log')).toBe('3\n')
  expect(await wtx.text()).toContain("python3 -c 'def f():")
  await wtx.ok('run-block', '2', ';', 'wait', '-t', '0', '--text', '^>>>', ';', 'run-block', '3', '4', '--wait')
  expect(wtx.read('log')).toBe('3\n3\n')
  expect(await wtx.text()).toMatch(/^g is 2$/m)
  expect(await wtx.text()).not.toContain('Error')
})

test.skipIf(missing('python3'))('with no REPL, a >>> block prints its values, and a fault stops it', async () => {
  const session =
    '>>> from __future__ import annotations\n>>> def f(n: Later):\n...     return n * 2\n...\n>>> # so:\n>>> f(21)\n42\n>>> _ + 1\n>>> 1 / 0\n>>> "never"'
  const wtx = startWtx({ files: { 'a.md': fence(session, 'pycon') } })
  expect(await wtx.run('run', 'a.md')).toMatchObject({ code: 1, stdout: '42\n43\n' })
})

test('JavaScript goes to node, or to its REPL', async () => {
  const code = fence(
    "const sum = [1, 2]\n  .reduce((a, b) => a + b)\nrequire('fs').appendFileSync('log', `${sum}\\n`)",
    'js',
  )
  const wtx = await open(code + fence('> sum * 14', 'js'))
  await wtx.ok("run-block 1 --wait; send-keys -t 0 node Enter; wait -t 0 --text '^> $'; run-block 1 2 --wait")
  await wtx.waitFor('^42$', '0')
  expect(wtx.read('log')).toBe('3\n3\n')
})

test('a placeholder is asked for once, and a command line never asks', async () => {
  const wtx = await open(
    fence('printf "%s|" <your-name> >> log\nprintf "%s|" "{{your-name}}" >> log') + fence('exit 0'),
  )
  expect(await wtx.run('run-block', '1')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--set your-name=VALUE'),
  })
  await wtx.keys('B')
  await wtx.page(/Value for your-name/)
  await wtx.keys("it's; me", 'Enter')
  await wtx.holds('log', "it's; me|it's; me|")
  expect(await wtx.run('run-block', '2')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/"exit", which can end your shell.*--yes/),
  })
})

test('only an explicit cwd sends a cd', async () => {
  const wtx = await open(fence('pwd >> ~/log') + fence('pwd >> ~/log', 'sh {"cwd": "sub dir"}'), {
    name: 'docs/a.md',
    files: { 'docs/sub dir/x': '' },
  })
  expect(await wtx.runAll()).toBe(0)
  expect(wtx.read('log')).toBe(`${wtx.home}\n${wtx.path('docs/sub dir')}\n`)
})

test('t types without Enter, also a code span, and T chooses the target', async () => {
  const wtx = startWtx({ files: { 'a.md': `Try \`uname -a\` now\n\n${fence('echo here')}` } })
  const client = await wtx.attach(['nt --title one; sp -H --title two; open a.md'], { cols: 120, rows: 30 })
  await client.shows('a.md → 1 two')
  client.type('T')
  await client.shows('Send commands to')
  client.type('one')
  client.press('enter')
  client.press('g', 't')
  await client.shows('a.md → 0 one')
  await wtx.waitFor('^\\$ uname -a$', '0')
  client.type(']y')
  await expect.poll(client.clipboard).toBe('echo here')
})

test('an edit in place changes only its own bytes, and never a newer file', async () => {
  const original = '\ufeff3) list\r\n\r\n   ```sh  {"name":"x"}\r\n   echo é\r\n   ```\nlast'
  const wtx = await open(Buffer.from(original, 'utf16le'))
  chmodSync(wtx.path('a.md'), 0o640)
  await wtx.keys('i', '!', 'Enter')
  await wtx.page(/│ echo é!/)
  expect(readFileSync(wtx.path('a.md'), 'utf16le')).toBe(original.replace('é', 'é!'))
  expect(statSync(wtx.path('a.md')).mode & 0o777).toBe(0o640)
  await wtx.keys('i', '?')
  wtx.write('a.md', 'newer')
  await wtx.keys('Enter')
  await wtx.page(/changed on disk/)
  expect(wtx.read('a.md')).toBe('newer')
})

test('a change on disk keeps the cursor and results, and e opens the editor at the line', async () => {
  const wtx = await open(fence('true\nfalse'), {
    env: { EDITOR: "sh -c 'echo editing $0; read x; echo; sed -i s/false/:/ $1'" },
  })
  await wtx.runAll()
  renameSync(wtx.write('new', `# New\n${fence('echo added\ntrue\nfalse')}`), wtx.path('a.md'))
  await wtx.page(/New[^]* │ echo added\n {2}✓ true.*\n❯ ✗ false/)
  await wtx.keys('e')
  await wtx.page(/^editing \+5/)
  await wtx.keys('Enter')
  await wtx.page(/✓ true.*\n❯ │ :\n/)
})

test('a result stays with its command when a copy is added elsewhere, also through a restore', async () => {
  const prod = `# Prod\n${fence('echo prod\ntrue')}`
  const wtx = await open(prod)
  await wtx.runAll()
  wtx.write('a.md', `# Staging\n${fence('echo staging\ntrue')}${prod}`)
  const kept = /│ echo staging\n. │ true\n[^]*✓ echo prod.*\n. ✓ true/
  await wtx.page(kept)
  await wtx.ok('kill-server')
  await wtx.ok('restore')
  await wtx.page(kept)
})

test('a queued command that changes on disk is not sent', async () => {
  const wtx = await open(fence('head -n 1\necho kept >> log\necho old >> log'))
  await wtx.ok('run-block', '1')
  await wtx.page(/● head[^]*Waiting for head/)
  wtx.write('a.md', fence('head -n 1\necho kept >> log\necho new >> log'))
  await wtx.page(/· echo kept[^]*│ echo new[^]*changed in the file[^]*Waiting for head/)
  await wtx.ok('send-keys', '-t', '0', 'Enter')
  await wtx.page(/✓ echo kept/)
  await wtx.type('true')
  expect(wtx.read('log')).toBe('kept\n')
})

test('editing one of two equal commands leaves the cursor on it', async () => {
  const wtx = await open(fence('echo same\necho same'))
  await wtx.keys('j', 'i', 'X', 'Enter')
  await wtx.page(/❯ │ echo sameX/)
})

test("a notebook's own cd opens no other notebook in its place", async () => {
  const files = { 'top/RUN.md': fence('cd sub\necho top > log'), 'top/sub/RUN.md': fence('echo sub > log') }
  const wtx = startWtx({ settings: { 'notebook.autoOpen': ['RUN.md'] }, files })
  await wtx.ok('new-tab')
  await wtx.type('cd top')
  await expect.poll(wtx.panes).toHaveLength(2)
  for (let step = 0; step < 2; step++) await wtx.ok('send-line; wait --prompt')
  expect(wtx.read('top/sub/log')).toBe('top\n')
  expect(await wtx.panes()).toMatchObject([{}, { file: wtx.path('top/RUN.md') }])
})

test("a tab reaches Node's REPL as a tab", async () => {
  const wtx = await open(fence("require('fs').writeFileSync('log', `a\n\tb\nc`)", 'js'), { program: ['node'] })
  await wtx.waitFor('^> $', '0')
  await wtx.ok('run-block', '1')
  await wtx.holds('log', 'a\n\tb\nc')
})

test('outline, search and links', async () => {
  const filler = 'filler\n\n'.repeat(60)
  const wtx = startWtx({
    files: {
      'a.md': `[down](#far-away) and\n\n[other](sub/b%20c.md#part) [web](https://example.com/x)\n\n${filler}## Far away\n\n${filler}needle\n`,
      'sub/b c.md': `${filler}## Part\n`,
    },
  })
  const client = await wtx.attach(['open', 'a.md'])
  await client.shows('down and')
  expect(client.raw).toContain('\x1b]8;;https://example.com/x\x1b\\')
  client.type('f')
  await client.shows('❯ Far away')
  client.type('/NEEDLE')
  client.press('enter')
  await client.shows('no match')
  client.type('/needle')
  client.press('enter')
  await client.shows('❯ needle')
  client.type('ofar')
  client.press('enter')
  await client.shows('❯ Far away')
  client.type('g')
  await client.shows('other')
  client.click('other')
  await client.shows(/b c\.md[^]*❯ Part/)
  client.press('backspace')
  await client.shows('❯ other')
})

test('prefix m offers nearby files, and autoOpen takes no focus and does not insist', async () => {
  const wtx = startWtx({
    settings: { 'notebook.autoOpen': ['RUN.md'] },
    files: { 'one/RUN.md': 'opened', 'two/RUN.md': 'second' },
  })
  const client = await wtx.attach()
  await wtx.type('cd one')
  await client.shows('opened')
  expect((await wtx.panes()).map(({ active }) => active)).toEqual([true, false])
  await wtx.ok('close-pane', '-t', '1')
  for (const command of ['cd ..', 'cd one', 'cd ../two']) await wtx.type(command)
  await client.shows('second')
  expect(await wtx.panes()).toMatchObject([{}, { index: 2 }])
  await wtx.ok('close-pane', '-t', '2')
  await wtx.type('cd ..')
  client.press('prefix', 'm')
  await client.shows(/one\/RUN.md[^]*two\/RUN.md/)
  client.type('one')
  client.press('enter')
  await client.shows('opened')
})

test('an address shows its origin, asks before the first run, and has limits', async () => {
  const server = createServer(({ url }, response) => {
    if (url === '/a.md') response.end(fence('echo ran > log'))
    else if (url === '/koi.md')
      response
        .setHeader('content-type', 'text/markdown; charset=koi8-r')
        .end(Buffer.from(fence('echo \xc4\xc1'), 'latin1'))
    else if (url === '/huge.md') response.end(Buffer.alloc(17 * 2 ** 20, 'a'))
    else if (url === '/slow.md') response.write('started')
    else response.writeHead(404).end()
  }).listen(0, '127.0.0.1')
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const origin = `127.0.0.1:${server.address().port}`
  const wtx = startWtx()
  expect((await wtx.run('open', `http://${origin}/gone.md`)).stderr).toContain('404')
  expect((await wtx.run('open', `http://${origin}/huge.md`)).stderr).toContain('16 MB')
  expect(await wtx.json('blocks', `http://${origin}/koi.md`)).toMatchObject([{ commands: ['echo да'] }])
  await wtx.client(['open', `http://${origin}/slow.md`]).shows(/Fetching .*: 1 KB/)
  await wtx.ok('open', `http://${origin}/a.md`, ';', 'send-keys', 'Enter', ';', 'wait', '--text', 'comes from')
  expect((await wtx.panes())[1].title).toContain(`${origin}/a.md`)
  expect(wtx.read('log')).toBeUndefined()
  await wtx.ok('send-keys', 'y')
  await expect.poll(() => wtx.read('log')).toBe('ran\n')
})

test.each(
  [
    ['binary.md', Buffer.from([1, 0, 0, 0, 2, 0, 0]), 'is a binary file'],
    ['folder/x', '', 'folder with no README'],
    ['huge.md', Buffer.alloc(17 * 2 ** 20, 'a'), 'the limit is 16 MB'],
    ['deep.md', '>'.repeat(100_000), 'nested'],
  ].map(([name, data, message]) => [name, message, () => data]),
)('%s is refused', async (name, message, data) => {
  const wtx = startWtx({ files: { [name]: data() } })
  for (const command of ['open', 'blocks'])
    expect(await wtx.run(command, name.replace('/x', ''))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    })
})

test('blocks lists, and run runs in one shell with no daemon', async () => {
  const text = `# One\n${fence('cd sub\nexport A=1; alias hi="echo hi"')}${fence('{}', 'json')}## Two\n${fence('hi "$A" "${PWD##*/}" <who>\nread line; echo "got $line"\nbreak 2>/dev/null\nset -e\n(exit 4)\necho never', 'bash {"name":"last"}')}`
  const wtx = startWtx({ files: { 'docs/a.md': `\ufeff${text.replaceAll('\n', '\r\n')}`, 'docs/sub/x': '' } })
  expect(await wtx.json('blocks', 'docs/a.md')).toMatchObject([
    {
      id: 1,
      name: 'cd-sub',
      language: 'sh',
      section: 'One',
      line: 2,
      runnable: true,
      commands: ['cd sub', 'export A=1; alias hi="echo hi"'],
    },
    { id: 2, language: 'json', runnable: false, commands: [] },
    { id: 3, name: 'last', section: 'Two' },
  ])
  expect(await wtx.run('run', 'docs/a.md')).toEqual({
    code: 1,
    stdout: '',
    stderr: 'wtx: docs/a.md:13: a placeholder has no value; give --set who=VALUE\n',
  })
  expect(await wtx.runWith({ input: 'input\n' }, 'run', 'docs/a.md', '--set', 'who=a  b')).toEqual({
    code: 4,
    stdout: 'hi 1 sub a  b\ngot input\n',
    stderr: expect.stringContaining('✗ docs/a.md:17: exit code 4'),
  })
  expect(await wtx.ok('run', 'docs/a.md', '--block', '1', '--dry-run')).toBe('cd sub\nexport A=1; alias hi="echo hi"\n')
  expect(wtx.daemonPid()).toBeUndefined()
})

test('the tour runs, on a copy', async () => {
  const wtx = startWtx()
  await wtx.ok('tour', ';', 'run-block', '--all', '--wait')
  expect(await wtx.panes()).toContainEqual(expect.objectContaining({ file: wtx.path('.local/state/wtx/tour.md') }))
  expect(await wtx.text('0', '--history')).toMatch(/^Hello from a notebook$/m)
  expect((await wtx.panes()).length).toBe(3)
})

test('a second tour goes to the open one, and keeps its edits', async () => {
  const wtx = startWtx()
  const client = await wtx.attach(['tour'])
  await client.shows('enter run')
  wtx.write('.local/state/wtx/tour.md', '# Mine\n')
  await client.shows('Mine')
  client.press('ctrl+b', 'c')
  await expect.poll(async () => (await wtx.panes()).length).toBe(3)
  await expect.poll(() => wtx.text('%2')).toMatch(/\$/)
  await wtx.ok('send-keys', '-t', '%2', 'wtx tour; echo "code $?"', 'Enter')
  await expect.poll(() => wtx.text('%2')).toContain('code 0')
  await client.shows('Mine')
  expect(await wtx.panes()).toHaveLength(3)
  expect(wtx.read('.local/state/wtx/tour.md')).toBe('# Mine\n')
})

test('after Enter the result stays in view: beside its command if both fit, else in the bottom row', async () => {
  const prose = (count) => 'Some words.\n\n'.repeat(count)
  const text = `${prose(5)}~~~\necho one\n~~~\n${prose(6)}~~~\necho two\n~~~\n${prose(30)}~~~\necho three\n~~~\n${prose(30)}`
  const client = await startWtx({ files: { 'a.md': text } }).attach(['open', 'a.md'])
  await client.shows(/❯ │ echo one/)
  client.press('enter')
  await client.shows(/✓ echo one[^]*❯ │ echo two/)
  client.press('enter')
  await client.shows(/❯ │ echo three[^]*✓ [\d.]+s · echo two/)
  client.type('k')
  await client.shows('enter run')
})
