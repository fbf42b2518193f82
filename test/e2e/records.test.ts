/** The record of a notebook in a pane, its kept results, and what it leaves on disk. */
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fence, open } from '../support/notebook.ts'
import { missing } from '../support/programs.ts'
import { PREFIX, startWtx } from '../support/wtx.ts'

const RECORDS = '.local/state/wtx/records'

/** The text of every file that wtx or a shell has written under the state folder, or as a history. */
function textOnDisk(wtx) {
  const state = wtx.path('.local/state')
  const paths = readdirSync(state, { recursive: true }).map((name) => join(state, name))
  const texts = paths.filter((path) => statSync(path).isFile()).map((path) => readFileSync(path, 'utf8'))
  return [...texts, wtx.read('.bash_history') ?? ''].join('\n')
}

async function reopen(wtx) {
  await wtx.keys('q')
  await expect.poll(async () => (await wtx.panes()).length).toBe(1)
  const id = (await wtx.ok('open', '-P', 'a.md')).trim()
  return { id, text: () => wtx.text(id) }
}

describe('the record', () => {
  test('wtx report has each command in order, repeats included', async () => {
    const wtx = await open(
      `# Deploy\n\n${fence('echo one')}## Check\n\n${fence('sh -c "echo bad; exit 3"\necho never')}`,
    )
    await wtx.ok('run-block', '1', '--wait')
    expect(await wtx.runAll()).toBe(3)
    expect(await wtx.json('report')).toMatchObject({
      version: 1,
      file: wtx.path('a.md'),
      steps: [
        { block: 1, line: 4, command: 'echo one', host: null, state: 'ok', exitCode: 0, output: 'one\n' },
        { command: 'echo one', state: 'ok' },
        { block: 2, state: 'failed', exitCode: 3, output: 'bad\n' },
        { command: 'echo never', state: 'skipped', exitCode: null, started: null },
      ],
    })
    expect(await wtx.ok('report')).toMatch(/^## Check\n\n✗ \*\*failed with exit code 3/m)
    expect(await wtx.ok('report', '--junit')).toContain('tests="4" failures="1"')
  })

  test('a run on several panes names the pane of each step', async () => {
    const wtx = await open(fence('true'))
    await wtx.ok('focus-pane -t %0 ; split-pane -H ; wait --prompt ; run-block 1 -t %0 -t %2 --wait')
    expect((await wtx.json('report')).steps).toMatchObject([
      { host: null, pane: '%0' },
      { host: null, pane: '%2' },
    ])
    expect(await wtx.ok('report')).toContain('in pane %2 on this machine')
    expect(await wtx.ok('report --junit')).toMatch(/classname="pane %0: .*classname="pane %2: /s)
  })

  test('W saves the markdown', async () => {
    const wtx = await open(fence('echo one'))
    await wtx.runAll()
    await wtx.keys('W')
    await wtx.page(/Save the report as\n +> a-report-/)
    await wtx.keys('C-u', 'out.md', 'Enter')
    await wtx.holds('out.md', await wtx.ok('report'))
  })

  test('a named pipe is refused as the place for a report', async () => {
    const wtx = await open(fence('mkfifo pipe.md'))
    await wtx.runAll()
    const { stderr } = await wtx.run('--yes', 'action', '{"action": "saveReport", "path": "pipe.md"}')
    expect(stderr).toContain('pipe.md: it is not an ordinary file')
  })

  test('the palette offers to save the report, although "report" is a command too', async () => {
    const wtx = await open(fence('echo one'))
    const client = await wtx.attach(['attach'])
    client.type(`${PREFIX}:report`)
    await client.shows(/Show the notebook's report[^]*Save the notebook's report/)
  })

  test('results outlast their pane, with their age, until they are cleared', async () => {
    const wtx = await open(fence('echo one\nfalse'))
    await wtx.runAll()
    const notebook = await reopen(wtx)
    expect(await notebook.text()).toMatch(/✓ echo one .* · <1m ago\n.*✗ false +exit 1 · <1m ago/)
    expect((await wtx.json('report')).steps[0].output).toBe('one\n')
    const [name] = readdirSync(wtx.path(RECORDS))
    expect(statSync(wtx.path(`${RECORDS}/${name}`)).mode & 0o777).toBe(0o600)

    await wtx.ok('clear-results')
    expect(await notebook.text()).not.toMatch(/[✓✗]/)
    expect(readdirSync(wtx.path(RECORDS))).toEqual([])
  })

  test('with restore.history off, results are kept and no command or output is', async () => {
    const wtx = await open(fence('echo marker-$((6 * 7))'), { settings: { 'restore.history': false } })
    await wtx.runAll()
    const notebook = await reopen(wtx)
    expect(await notebook.text()).toContain('✓ echo marker')
    await wtx.runAll()
    await wtx.killDaemon('SIGTERM')
    expect(textOnDisk(wtx)).not.toContain('marker')
    await wtx.ok('restore')
    expect(await wtx.text('1')).toContain('✓ echo marker')
  })
})

describe('secrets', () => {
  test('a secret is in no save, record or history, even when it is printed', async () => {
    const code = 'echo "got <api-token>" | grep --color=always ter; echo <api-token> > out\nsleep 30; echo <api-token>'
    const wtx = await open(fence(code), { files: { '.bashrc': "PS1='$ '\nPROMPT_COMMAND='history -a'\n" } })
    await wtx.runWith({ env: { T: 'hunter2' } }, 'run-block', '1', '--setFromEnv', 'api-token=T')
    await wtx.page(/● sleep/)
    expect(wtx.read('out')).toBe('hunter2\n')
    expect((await wtx.json('report')).steps[0].output).toBe('got ********\n')
    await wtx.killDaemon('SIGTERM')
    expect(textOnDisk(wtx)).toContain('got ********')
    expect(textOnDisk(wtx).replace(/(\x1b|\\u001b)\[[\d;]*[mK]/g, '')).not.toContain('hunter2')
  })

  test('a directory with a secret in its name is saved as the one above it', async () => {
    const wtx = await open(fence('mkdir -p above/d-<api-token>/below\ncd above/d-<api-token>/below'))
    await wtx.ok('run-block 1 --wait --set api-token=hunter2')
    await wtx.ok('kill-server')
    expect(textOnDisk(wtx)).toContain('/above"')
    expect(textOnDisk(wtx)).not.toContain('hunter2')
  })

  test('a secret that is typed after --set is masked in the save of that pane', async () => {
    const wtx = await open(fence('echo got <api-token>; sleep 30'))
    await wtx.ok('send-keys', '-t', '0', 'wtx run a.md --set api-token=hunter2', 'Enter')
    await wtx.waitFor('got hunter2', '0')
    await wtx.killDaemon('SIGTERM')
    expect(textOnDisk(wtx)).toContain('got ********')
    expect(textOnDisk(wtx)).not.toContain('hunter2')
  })

  test('a secret is asked for with masked typing', async () => {
    const wtx = await open(fence('echo <password> > out'))
    await wtx.keys('Enter')
    await wtx.page(/Value for password/)
    await wtx.keys('hunter2')
    await wtx.page(/> •{7}$/m)
    await wtx.keys('Enter')
    await wtx.holds('out', 'hunter2\n')
    expect(await wtx.text('0')).not.toContain('hunter2')
  })

  test('t types a command without its secret, and Enter then runs it', async () => {
    const wtx = await open(fence('echo <password> > out'))
    await wtx.type('true')
    await wtx.keys('t')
    await wtx.page(/Value for password/)
    await wtx.keys('hunter2', 'Enter')
    await wtx.waitFor('wtx_secret_password', '0')
    await wtx.ok('send-keys', '-t', '0', 'Enter')
    await wtx.holds('out', 'hunter2\n')
  })

  test('at a prompt with no marks a command line fails, and a key asks', async () => {
    const settings = { 'notebook.followShells': 'never' }
    const wtx = await open(fence('echo <password> > out'), { program: ['sh'], settings })
    const { code, stderr } = await wtx.run('run-block', '1', '--wait', '--yes', '--set', 'password=hunter2')
    expect(code).toBe(1)
    expect(stderr).toContain('cannot keep the secret password out')
    await wtx.keys('Enter')
    await wtx.page(/anyway\?\s+\(y\/n\)/)
    await wtx.keys('y')
    await wtx.holds('out', 'hunter2\n')
  })

  test("at a program's prompt a command line fails, and does not wait for that program", async (context) => {
    context.skip(missing('sqlite3'))
    const wtx = await open(fence("$ sqlite3\nsqlite> select '<password>';", 'console'))
    const { code, stderr } = await wtx.run('run-block', '1', '--wait', '--timeout', '30', '--set', 'password=hunter2')
    expect(stderr).toContain('cannot keep the secret password out')
    expect(code).toBe(1)
  })

  test("the token in a notebook's address is used, and is not saved", async () => {
    const server = createServer(({ url }, response) => {
      response.statusCode = url.includes('token=hunter2') ? 200 : 403
      response.end(fence('echo fetched'))
    })
    await new Promise((done) => server.listen(0, '127.0.0.1', done))
    onTestFinished(() => server.close())
    const address = `http://127.0.0.1:${server.address().port}/a.md`
    const wtx = startWtx()
    await wtx.ok('new-tab', 'bash', ';', 'open', `${address}?token=hunter2&v=2`)
    await wtx.type(`: '${address}?token=hunter2'`)
    await wtx.ok('run-block', '1', '--wait', '--yes')
    expect((await wtx.json('report')).file).toBe(`${address}?v=2`)
    await wtx.killDaemon('SIGTERM')
    expect(textOnDisk(wtx)).not.toContain('hunter2')
  })
})

describe('variables that are not set', () => {
  test('a key asks for those that neither the file nor the shell has set', async () => {
    const wtx = await open(fence('A=file\necho "$A $B $NAMESPACE $API_TOKEN [$SPARE]" > out'))
    await wtx.type('B=shell')
    await wtx.keys('B')
    await wtx.page(/Value for \$NAMESPACE/)
    await wtx.keys('prod', 'Enter')
    await wtx.page(/Value for \$API_TOKEN/)
    await wtx.keys('hunter2')
    await wtx.page(/> •{7}$/m)
    await wtx.keys('Enter')
    await wtx.page(/Value for \$SPARE/)
    await wtx.keys('Enter')
    await wtx.holds('out', 'file shell prod hunter2 []\n')
    expect((await wtx.json('report')).steps[1].variables).toEqual({ NAMESPACE: 'prod', API_TOKEN: '********' })
  })

  test('run-block only warns', async () => {
    const wtx = await open(fence('echo "[$NAMESPACE]" > out'))
    await wtx.type('true')
    const { code, stderr } = await wtx.run('run-block', '1', '--wait')
    expect(stderr).toContain('a.md:2: $NAMESPACE is not set')
    expect(code).toBe(0)
    expect(wtx.read('out')).toBe('[]\n')
  })
})
