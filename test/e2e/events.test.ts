/** `wtx events`, and hooks. */
import { describe, expect, test } from 'vitest'
import { startJsonLines } from '../support/json-lines.ts'
import { missing } from '../support/programs.ts'
import { fence, open } from '../support/notebook.ts'
import { startSshd } from '../support/sshd.ts'
import { PREFIX, startWtx } from '../support/wtx.ts'

async function startEvents(wtx, ...args) {
  const events = startJsonLines(wtx, 'events', ...args)
  await events.has({ type: 'ready' })
  return events
}

const summaryOf = ({ type, session, tab, pane }) => [type, session, tab, pane].join(' ').trim()

describe('wtx events', () => {
  test('tells of a session from its start to its end', async () => {
    const wtx = startWtx()
    const events = await startEvents(wtx)
    await wtx.ok('-w', 'work', 'new-tab', 'cat', ';', 'new-tab', 'sh', '-c', 'read line')
    const client = wtx.client(['attach'])
    await events.has({ type: 'clientAttached' })
    client.type('\r')
    await events.has({ type: 'tabClosed' })
    client.type(`${PREFIX}d`)
    await events.has({ type: 'clientDetached' })
    await wtx.ok('kill-server')
    expect(await events.exited).toBe(0)
    await events.has({ type: 'sessionClosed' })
    expect(events.objects.map(summaryOf)).toEqual([
      'ready',
      ...['sessionOpened work', 'tabOpened work 0', 'paneOpened work 0 %0', 'focusChanged work 0 %0'],
      ...['tabOpened work 1', 'paneOpened work 1 %1', 'focusChanged work 1 %1'],
      'clientAttached work',
      ...['paneExited work 1 %1', 'paneClosed work 1 %1', 'tabClosed work 1', 'focusChanged work 0 %0'],
      'clientDetached work',
      ...['paneClosed work 0 %0', 'tabClosed work 0', 'sessionClosed work'],
    ])
  })

  test.for(['bash', 'zsh', 'fish'])('tells of the commands of %s, and not of an empty line', async (shell, context) => {
    context.skip(missing(shell))
    const wtx = startWtx()
    await wtx.ok('new-tab', shell, ';', 'wait', '--prompt')
    const events = await startEvents(wtx, '--type', 'commandStarted', '--type', 'commandFinished')
    await wtx.type('')
    await wtx.type('sh -c "exit 3"')
    await events.has({ type: 'commandFinished' })
    expect(events.objects.slice(1)).toMatchObject([
      { type: 'commandStarted', pane: '%0', command: 'sh -c "exit 3"', host: null },
      { type: 'commandFinished', command: 'sh -c "exit 3"', exitCode: 3, milliseconds: expect.any(Number) },
    ])
  })

  test("tells of a notebook's steps and run, without wtx's own lines or a secret", async () => {
    const wtx = await open(fence('echo <token>\nfalse\necho never'))
    const events = await startEvents(wtx)
    await wtx.runAll('--set', 'token=hunter2')
    await wtx.type(String.raw`printf '\a\e]9;hunter2 is ready\a'`)
    await events.has({ type: 'notification', pane: '%0', title: '', body: '******** is ready' })
    expect(events.ofType('stepFinished')).toMatchObject([
      { pane: '%1', terminal: '%0', file: wtx.path('a.md'), block: 1, line: 2, state: 'ok', exitCode: 0 },
      { command: 'false', state: 'failed', exitCode: 1 },
    ])
    expect(events.ofType('runFinished')).toMatchObject([{ pane: '%1', exitCode: 1 }])
    expect(events.ofType('bell')).toHaveLength(1)
    expect(events.ofType('commandStarted')).toHaveLength(3)
    expect(JSON.stringify(events.objects)).not.toContain('hunter2')
  })

  test('a reader that stalls holds up nobody, and is told what it missed', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab')
    const events = await startEvents(wtx, '--type', 'bell')
    events.child.kill('SIGSTOP')
    expect(await wtx.type(String.raw`head -c 40000 /dev/zero | tr '\0' '\a'`)).toBe(0)
    events.child.kill('SIGCONT')
    await expect.poll(() => events.ofType('missed')).toHaveLength(1)
    const missedCount = 40000 - events.ofType('bell').length
    expect(events.objects.at(-1)).toMatchObject({ type: 'missed', count: missedCount, types: { bell: missedCount } })
  })

  test('goes on across a restart, which closes and opens nothing', async () => {
    const wtx = startWtx()
    await wtx.ok('-w', 'other', 'new-tab')
    await wtx.ok('-w', 'work', 'new-tab', ';', 'wait', '--prompt')
    const events = await startEvents(wtx, '-w', 'work')
    await wtx.ok('send-keys', '-t', '%1', 'read line', 'Enter')
    await events.has({ type: 'commandStarted' })
    await wtx.ok('restart-server')
    await wtx.type('true', '%0')
    await wtx.type('', '%1')
    await events.has({ type: 'commandFinished', command: 'read line' })
    expect(events.objects.map(({ type }) => type)).toEqual(['ready', 'commandStarted', 'ready', 'commandFinished'])
  })

  test('says at a crash that events may have been missed', async () => {
    const wtx = startWtx()
    await wtx.ok('new-tab')
    const events = await startEvents(wtx)
    await wtx.crashDaemon()
    expect(await events.exited).toBe(1)
    await expect.poll(events.stderr).toContain('the stream has ended and events may have been missed')
  })

  test('ends at the next event when its own reader has gone', async () => {
    const wtx = startWtx()
    const events = await startEvents(wtx)
    events.child.stdout.destroy()
    await wtx.ok('new-tab')
    expect(await events.exited).toBe(0)
  })

  test('works through ssh', async (context) => {
    context.skip(missing('ssh', 'sshd'))
    const remote = startWtx()
    const { ssh } = await startSshd(remote)
    const events = startJsonLines(startWtx({ env: { WTX_SSH: ssh.join(' ') } }), '--ssh', 'box', 'events')
    await events.has({ type: 'ready' })
    await remote.ok('-w', 'far', 'new-tab')
    await events.has({ type: 'sessionOpened', session: 'far' })
  })

  test('is refused as a line of --control', async () => {
    const result = await startJsonLines(startWtx(), '--control').call('events')
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('needs a process of its own') })
  })
})

describe('hooks', () => {
  const shell = (commandline) => ({ action: 'runShell', commandline })
  const withHooks = (...hooks) => startWtx({ settings: { hooks: hooks.map(([on, command]) => ({ on, command })) } })

  /** The daemon ends only when it has no session and no hook to run, so nothing more can come after this. */
  async function endSession(wtx) {
    await wtx.ok('kill-session')
    await expect.poll(() => wtx.daemonPid()).toBeUndefined()
  }

  test('the hook on the last session runs before the daemon ends, with the event on standard input', async () => {
    const wtx = withHooks(['sessionClosed', shell('cat > event')])
    await wtx.ok('-w', 'work', 'new-tab')
    await endSession(wtx)
    expect(JSON.parse(wtx.read('event'))).toEqual({ type: 'sessionClosed', time: expect.any(String), session: 'work' })
  })

  test.for([
    ['its action', 'newTab'],
    ['its shell command', shell('wtx new-tab')],
    ["its pane's program", { action: 'newTab', commandline: 'sh -c "wtx new-tab; cat"' }, 3],
  ])('a hook is not set off by %s', async ([, command, tabCount = 2]) => {
    const wtx = withHooks(['tabOpened', command], ['tabOpened', shell('echo >> ~/count')])
    await wtx.ok('new-tab')
    await expect.poll(() => wtx.read('count')).toBe('\n'.repeat(tabCount))
    await endSession(wtx)
    expect(wtx.read('count')).toBe('\n'.repeat(tabCount))
  })

  test("a hook's command does not run while its pane's directory is gone, and the user is told", async () => {
    const wtx = withHooks(['bell', { ...shell('touch ~/ran'), quiet: true }])
    await wtx.ok('new-tab')
    const client = wtx.client(['attach'])
    await wtx.type('mkdir gone; cd gone; echo in$((1 + 1))')
    await expect.poll(() => client.screen()).toContain('in2')
    await wtx.type("rmdir ../gone; printf '\\a'")
    await expect.poll(() => client.screen()).toContain('the hook on bell: the command did not run')
    expect(wtx.read('ran')).toBeUndefined()
  })

  test('a hook that types a command is not set off by that, but is by the next one of the user', async () => {
    const wtx = withHooks(['commandFinished', { action: 'sendInput', input: 'echo hook >> log\r' }])
    const events = await startEvents(wtx, '--type', 'commandFinished')
    await wtx.ok('new-tab')
    for (const finishedCount of [2, 4]) {
      await wtx.type('echo user >> log')
      await expect.poll(() => events.ofType('commandFinished')).toHaveLength(finishedCount)
    }
    expect(wtx.read('log')).toBe('user\nhook\nuser\nhook\n')
  })

  test('a hook that restarts a pane is not set off by its next exit, but is after the user has restarted it', async () => {
    const wtx = withHooks(['paneExited', 'restartConnection'])
    const events = await startEvents(wtx, '--type', 'paneExited')
    await wtx.ok('new-tab', 'sh', '-c', 'echo >> log; exit 1')
    await expect.poll(() => events.ofType('paneExited')).toHaveLength(2)
    await wtx.ok('send-keys', 'Enter')
    await expect.poll(() => events.ofType('paneExited')).toHaveLength(4)
    events.child.kill()
    await endSession(wtx)
    expect(wtx.read('log')).toBe('\n'.repeat(4))
  })

  test('a hook that types a key is not set off by the answer, but is after a key of the user', async () => {
    const wtx = withHooks(['bell', { action: 'sendInput', input: 'x' }])
    const events = await startEvents(wtx, '--type', 'bell')
    const ringAtEachKey = String.raw`echo ready; while read -rsn1 key; do printf %s $key >> log; printf '\a'; done`
    await wtx.ok('new-tab', 'bash', wtx.write('ring', ringAtEachKey), ';', 'wait', '--text', 'ready')
    for (const bellCount of [2, 4]) {
      await wtx.ok('send-keys', 'u')
      await expect.poll(() => events.ofType('bell')).toHaveLength(bellCount)
    }
    events.child.kill()
    await endSession(wtx)
    expect(wtx.read('log')).toBe('uxux')
  })

  test("a hook that runs a notebook's block is not set off by any of its steps", async () => {
    const hooks = [{ on: 'commandFinished', command: { action: 'runBlock', id: 1 } }]
    const wtx = await open(fence('echo a >> log\necho b >> log'), { settings: { hooks } })
    const events = await startEvents(wtx, '--type', 'runFinished')
    await wtx.type('true')
    await events.has({ type: 'runFinished' })
    await wtx.ok('wait', '-t', '0', '--prompt')
    expect(wtx.read('log')).toBe('a\nb\n')
  })

  test('an action for a pane that has closed fails, and reaches no other pane', async () => {
    const wtx = withHooks(['paneClosed', { action: 'sendInput', input: 'stray' }])
    const client = await wtx.attach()
    await wtx.ok('-w', '1', 'split-pane', 'true')
    await client.shows('the hook on paneClosed: pane %1 has closed')
    expect(await wtx.text()).not.toContain('stray')
  })

  test('a restart runs no hook', async () => {
    const wtx = withHooks(['paneOpened', shell('echo opened >> ~/log')], ['paneClosed', shell('echo closed >> ~/log')])
    await wtx.ok('new-tab')
    await expect.poll(() => wtx.read('log')).toBe('opened\n')
    await wtx.ok('restart-server')
    await endSession(wtx)
    expect(wtx.read('log')).toBe('opened\nclosed\n')
  })

  test('a restart loses no event that is queued for a hook', async () => {
    const wtx = withHooks(['bell', shell('sleep 0.5; echo >> ~/log')])
    await wtx.ok('new-tab')
    await wtx.type(String.raw`printf '\a\a\a\a\a\a'`)
    await wtx.ok('restart-server')
    expect(wtx.read('log')).toBe('\n'.repeat(6))
  })

  test('check-settings names each wrong hook by its line, and those of a fragment', async () => {
    const lines = ['{"on": "bel", "command": "newTab"}', '{"on": "bell", "command": "newTap"}', '{"on": "bell"}']
    const wtx = startWtx({ settings: `{"hooks": [\n${lines.join(',\n')}]}` })
    wtx.write('shared/wtx/fragments/app/a.json', { hooks: [{ on: 'tabOpened', command: shell('touch ~/ran') }] })
    const { stdout } = await wtx.run('check-settings')
    expect(stdout).toMatch(/:2: .*Did you mean "bell"/)
    expect(stdout).toMatch(/:3: .*there is no action "newTap"/)
    expect(stdout).toMatch(/:4: .*a hook needs "on" and "command"/)
    expect(stdout).toMatch(/a\.json:2: .*only your own settings file can hold hooks/)
    await wtx.ok('new-tab')
    await endSession(wtx)
    expect(wtx.read('ran')).toBeUndefined()
  })

  test('import-settings takes hooks only with --yes', async () => {
    const wtx = startWtx({ files: { 'theirs.json': { hooks: [{ on: 'bell', command: shell('true') }] } } })
    expect(await wtx.run('import-settings', 'theirs.json')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has hooks'),
    })
    expect(await wtx.ok('--yes', 'import-settings', 'theirs.json')).toContain('Imported')
  })
})
