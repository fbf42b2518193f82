import { expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

/** A program that shows this prompt, and writes each line that it is given to the file `heard`. */
const listener = (prompt) =>
  `#!/bin/sh\nwhile printf '%s' '${prompt}'; IFS= read -r line; do printf '%s\\n' "$line" >> heard; done\n`

/** Waits until the run is held up at a prompt that wtx would set up if the user asked. */
const heldUp = (pane, run) => expect.poll(() => run.waitingTargets.length > 0 && pane.target.canFollowShell).toBe(true)

test('a login that is no shell gets one probe, and then its commands show as sent', async () => {
  const pane = openPane(['bash'], { files: { 'bin/ssh': listener('Router# ') } })
  const first = await pane.run('ssh router\nshow version')
  await pane.run('show clock')
  expect(first.states()).toEqual(['ok', 'sent'])
  expect(pane.read('heard')).toMatch(/^ 'printf' [^\n>|?]{0,50}\nshow version\nshow clock\n$/)
})

test.each([
  ['a program that is no login', 'device', 'device# '],
  ['a login with a command of its own', 'ssh far psql', 'app=# '],
  ['a shell with a script', 'sh bin/device', '$ '],
])('%s is not probed', async (_, command, prompt) => {
  const pane = openPane(['bash'], { files: { 'bin/device': listener(prompt), 'bin/ssh': listener(prompt) } })
  await pane.type(command)
  await expect.poll(() => pane.terminal.screen.textBeforeCursor).toBe(prompt)
  const run = await pane.run('first', { isSingleEnter: true })
  expect(run.states()).toEqual(['sent'])
  expect(pane.read('heard')).toBe('first\n')
})

test('a program that was started inside a login is not probed', async () => {
  const files = { 'bin/ssh': "#!/bin/sh\nPS1='far$ ' exec sh", 'bin/device': listener('device# ') }
  const pane = openPane(['bash'], { files })
  await pane.type('ssh far')
  await pane.shows(/far\$$/m)
  await pane.type('device')
  await pane.shows(/device#/)
  await pane.run('first', { isSingleEnter: true })
  expect(pane.read('heard')).toBe('first\n')
})

test.each(['Password: ', 'Passcode> '])(
  '"%s" gets no probe, and the run goes on after the answer',
  async (question) => {
    const ssh = `#!/bin/sh\nprintf '${question}'; read -r answer; echo "$answer" > heard; PS1='far$ ' exec sh`
    const pane = openPane(['bash'], { files: { 'bin/ssh': ssh } })
    const run = pane.start('ssh far\n(exit 3)')
    await pane.shows(/^Pass/m)
    expect(() => pane.target.followShell()).toThrow('asking a question')
    await pane.type('secret')
    expect(await run.finished).toBe(3)
    expect(pane.read('heard')).toBe('secret\n')
  },
)

test.each([
  ['a plain text file', 'sh', { isPlainText: true }],
  ['an unknown program', 'console', {}],
])('for %s, a shell is set up only when the user asks', async (_, command, options) => {
  const pane = openPane(['bash'], { ...options, files: { 'bin/console': '#!/bin/sh\nPS1="$ " sh; true' } })
  const run = pane.start(`${command}\n(exit 3)`)
  await heldUp(pane, run)
  // `lastAnswer` is a shell's reply to its set-up, so there is none until a set-up has been typed.
  expect(pane.terminal.shell.lastAnswer).toBeUndefined()
  pane.target.followShell()
  expect(await run.finished).toBe(3)
})

test.each([
  [true, 'failed'],
  [false, 'sent'],
])('with "ask" and the answer %s, a failing command shows as %s', async (answer, state) => {
  const questions = []
  const confirm = async (login) => questions.push(login) > 0 && answer
  const run = await openPane(['bash'], { mode: 'ask', confirm }).run('sh\n(exit 3)')
  expect(run.states()).toEqual(['ok', state])
  expect(questions).toEqual(['sh'])
})

test('with "never", not even the key sets a shell up', async () => {
  const pane = openPane(['bash'], { mode: 'never' })
  await pane.run('sh')
  expect(() => pane.target.followShell()).toThrow('notebook.followShells')
})

test('with "never", Ctrl+C in a subshell stops the run', async () => {
  const pane = openPane(['bash'], { mode: 'never' })
  await pane.run('sh')
  const run = pane.start("sh -c 'echo up$?; exec sleep 20'\ntouch next")
  pane.target.sendAnyway()
  await pane.shows(/up0/)
  pane.press('ctrl+c')
  expect(await run.finished).toBe(130)
  expect(run.states()).toEqual(['stopped', 'skipped'])
})

test('with "never", a run does not stall when the marks are removed', async () => {
  const pane = openPane(['bash'], { mode: 'never' })
  await pane.run('PROMPT_COMMAND=(true)\necho after > log')
  expect(pane.read('log')).toBe('after\n')
})

test('with "never", a line that dash would cut is refused before anything is typed', async () => {
  const pane = openPane(['dash'], { mode: 'never' })
  const run = await pane.run(`echo ${'x'.repeat(4200)} > out`)
  expect(run.stoppedBy.reason).toContain('could cut it short')
  expect(pane.text()).not.toContain('xxx')
})

test.each(['automatic', 'never'])('with "%s", a run stops when its shell is killed', async (mode) => {
  const pane = openPane(['bash'], { mode })
  await pane.run('sh')
  const run = pane.start('kill -9 $$\ntouch next')
  if (mode === 'never') pane.target.sendAnyway()
  expect(await run.finished).toBe(137)
  expect(run.stoppedBy.reason).toMatch(/its shell, .*, has gone/)
  expect(run.states()).toEqual(['stopped', 'skipped'])
})

test('a login that ends before its prompt stops the run', async () => {
  const run = await openPane(['bash'], { files: { 'bin/ssh': '#!/bin/sh\ntrue' } }).run('ssh far\ntouch next')
  expect(run.states()).toEqual(['ok', 'skipped'])
  expect(run.stoppedBy.reason).toBe('its shell, "ssh far", has gone')
})

test('a login that is typed ahead during a run does not take the run with it', async () => {
  const pane = openPane(['bash'], { files: { 'bin/ssh': "#!/bin/sh\nFAR=yes PS1='far$ ' exec sh" } })
  const run = pane.start('sh -c "echo up$?; until test -e go; do sleep 0.05; done"\necho "[$FAR]" > where')
  await pane.shows(/up0/)
  pane.terminal.write('ssh far\r')
  pane.write('go', '')
  await heldUp(pane, run)
  await pane.type('exit')
  expect(await run.finished).toBe(0)
  expect(pane.read('where')).toBe('[]\n')
})

test('a run that waits for a login stops if that login fails', async () => {
  const ssh = '#!/bin/sh\nuntil test -e go; do sleep 0.05; done; exit 255'
  const pane = openPane(['bash'], { files: { 'bin/ssh': ssh } })
  await pane.type('ssh far')
  const run = pane.start('touch local')
  pane.write('go', '')
  expect(await run.finished).toBe(255)
  expect(run.states()).toEqual(['skipped'])
})

test.skipIf(missing('sqlite3'))('SQL goes a statement at a time, and an error line stops the run', async () => {
  const pane = openPane()
  await pane.type('sqlite3')
  await pane.shows(/sqlite>/)
  const run = await pane.run('create table t(a);\nselect *\n  from missing;\nselect 6 * 7;', { language: 'sql' })
  expect(run.states()).toEqual(['sent', 'failed', 'skipped'])
  expect(run.stoppedBy.reason).toContain('no such table')
})

test('SQL is never sent to a shell', async () => {
  const pane = openPane()
  const run = await pane.run('select 1 > notes;', { language: 'sql' })
  expect(run.stoppedBy.reason).toContain('input for psql, mysql or sqlite3')
  expect(pane.text()).not.toContain('select')
})

test('a step that hides a shell behind an alias is followed', async () => {
  const run = await openPane().run('alias go=sh\ngo\n(exit 3)')
  expect(run.states()).toEqual(['ok', 'ok', 'failed'])
})

test("the run stops when a step that showed a shell's prompt ends", async () => {
  const pane = openPane(['bash'], { files: { 'bin/connect': '#!/bin/sh\nprintf "me@far:~$ "; read -r line' } })
  const run = pane.start('connect\ntouch local')
  await expect.poll(() => pane.target.place.current.program).toBeDefined()
  await pane.type('exit')
  expect(await run.finished).toBe(1)
  expect(run.states()).toEqual(['ok', 'skipped'])
})

test("a run goes on through a router's modes, and through an exit that only leaves one", async () => {
  const router = `#!/bin/sh
    while printf 'R1%s#' "$mode"; read -r line; do
      case $line in configure) mode='(config)' ;; exit) mode= ;; esac
    done`
  const run = await openPane(['bash'], { files: { 'bin/ssh': router } }).run('ssh router\nconfigure\nexit\nshow clock')
  expect(run.states()).toEqual(['ok', 'sent', 'sent', 'sent'])
})

test('where no shell has marks, a run stops when the shell that it has opened ends', async () => {
  const pane = openPane(['dash'], { mode: 'never' })
  const run = pane.start('sh\ntouch next')
  const ownPid = pane.terminal.pid
  await expect.poll(() => pane.target.place.current.pid ?? ownPid).not.toBe(ownPid)
  await pane.type('exit')
  await run.finished
  expect(run.stoppedBy.reason).toContain('has gone')
})

test.each([
  ['the user', 'device', 'mysql> drop table t;'],
  ['the run', undefined, '$ device\nmysql> drop table t;'],
])('input for one program stops the run at the prompt of another that %s has started', async (_, typed, code) => {
  const pane = openPane(['bash'], { files: { 'bin/device': listener('sqlite> ') } })
  if (typed) await pane.type(typed)
  const run = await pane.run(code, { language: 'console' })
  expect(run.stoppedBy.reason).toBe('this is input for mysql, and sqlite3 is waiting in the target')
  expect(pane.read('heard')).toBeUndefined()
})

test('a run stops where the prompts show that its login has ended, and goes on after an exit', async () => {
  const pane = openPane(['bash'], { files: { 'bin/ssh': '#!/bin/sh\nPLACE=far exec bash' } })
  const transcript = '$ ssh far\n# echo "$PLACE" >> log\n$ echo "${PLACE:-here}" >> log'
  const run = await pane.run(transcript, { language: 'console' })
  expect(run.states()).toEqual(['ok', 'ok', 'skipped'])
  expect(run.stoppedBy.reason).toContain('it runs outside "ssh far"')
  await pane.run('exit')
  await pane.run(transcript.replace('\n$ echo', '\n# exit\n$ echo'), { language: 'console' })
  expect(pane.read('log')).toBe('far\nfar\nhere\n')
})

test('a subshell that is running a command is not taken for an inner shell', async () => {
  const pane = openPane()
  await pane.type('(echo up$?; read -r line)')
  await pane.shows(/up0/)
  expect(pane.target.place.placeWithKeyboard().logins).toEqual([])
})

test('a step is recorded as sent before its shell can start it', async () => {
  const pane = openPane()
  await pane.run('true')
  const seenAtEnter = []
  pane.terminal.on('beforeEnter', () => {
    seenAtEnter.push({ states: run.states(), unreadBytes: pane.terminal.describe('restart').unreadInput })
  })
  const run = pane.start('true')
  await run.finished
  expect(seenAtEnter).toEqual([{ states: ['running'], unreadBytes: expect.stringMatching(/./) }])
})
