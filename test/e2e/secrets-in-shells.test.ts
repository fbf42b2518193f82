/** Secrets and asked-for variables in each kind of shell that a pane can have, on a real terminal with no daemon. */
import { describe, expect, test } from 'vitest'
import { openPane } from '../support/pane-run.ts'
import { missing } from '../support/programs.ts'

const SECRET = `hunter2 'a' "b" $c \\d !e é${'x'.repeat(1500)}`
const values = { 'api-token': SECRET }

const SHELLS = [
  { program: 'bash' },
  { program: 'zsh' },
  { program: 'fish' },
  { program: 'bash', opener: 'bash' },
  { program: 'zsh', opener: 'zsh' },
  { program: 'fish', opener: 'fish' },
  { program: 'dash', opener: 'dash' },
  { program: 'busybox', opener: 'busybox ash' },
  { program: 'ksh', opener: 'ksh' },
  { program: 'mksh', opener: 'mksh' },
]

describe.each(SHELLS)('$program, opened by $opener', ({ program, opener }) => {
  async function openShell() {
    const pane = openPane([opener ? 'bash' : program])
    await pane.run(opener ? `${opener}\ntrue` : 'true')
    return pane
  }

  test('a secret reaches its commands unchanged, and is never on the screen', async (context) => {
    context.skip(missing(program))
    const pane = await openShell()
    const run = await pane.run(`printf %s "[<api-token>]" > one\ncat > two <<'END'\n$x <api-token>\nEND`, { values })
    expect(run.states()).toEqual(['ok', 'ok'])
    expect(pane.read('one')).toBe(`[${SECRET}]`)
    expect(pane.read('two')).toBe(`$x ${SECRET}\n`)
    expect(pane.text()).not.toContain('hunter2')
  })

  test('a function has its secret without the variable', async (context) => {
    context.skip(missing(program))
    const pane = await openShell()
    const run = await pane.run('f() { printf %s <api-token> > out; }; unset wtx_secret_api_token; f', { values })
    expect(run.states()).toEqual(['ok'])
    expect(pane.read('out')).toBe(SECRET)
    expect(pane.text()).not.toContain('hunter2')
  })

  test('a variable is exported, unless the shell has it by then', async (context) => {
    context.skip(missing(program))
    const pane = await openShell()
    await pane.run('export REGION=own')
    const variables = new Map([
      ['NAMESPACE', 'a b'],
      ['REGION', 'asked'],
    ])
    await pane.run(`sh -c 'echo "$NAMESPACE $REGION"' > out`, { stepOptions: { variables } })
    expect(pane.read('out')).toBe('a b own\n')
  })
})

test.for(['bash', 'zsh', 'fish'])('%s lists its variables at each prompt', async (program, context) => {
  context.skip(missing(program))
  const pane = openPane([program])
  const names = () => pane.terminal.shell.innermost.variableNames.split(',')
  await pane.run('true')
  expect(names()).toContain('HOME')
  expect(names()).not.toContain('local_only')
  await pane.run('local_only=1')
  await expect.poll(names).toContain('local_only')
})

test.for(['bash', 'zsh'])(
  '%s shows a command with a secret the $? and $_ of the one before',
  async (program, context) => {
    context.skip(missing(program))
    const pane = openPane([program])
    await pane.run('false last')
    await pane.run('echo $? $_ <api-token> > out', { values: { 'api-token': 'x' } })
    expect(pane.read('out')).toBe('1 last x\n')
  },
)

test('a trace of the shell does not show the values being set', async () => {
  const pane = openPane()
  await pane.run('set -x')
  await pane.run('true || echo <api-token>', { values })
  expect(pane.text()).not.toContain('hunter2')
})

test('without stty no value is sent, and the step does not run', async () => {
  const pane = openPane(['bash'], { files: { 'bin/stty': '#!/bin/sh\nexit 127\n' } })
  const run = await pane.run('echo <api-token> > out', { values })
  expect(run.stoppedBy.reason).toMatch(/needs stty/)
  expect(pane.read('out')).toBeUndefined()
  expect(pane.text()).not.toContain('hunter2')
})

describe('at a prompt with no marks', () => {
  const code = 'echo <api-token> > out'
  const options = (confirmReveal) => ({ values: { 'api-token': 'hunter2' }, stepOptions: { confirmReveal } })

  test('a step that nobody can be asked about is refused', async () => {
    const pane = openPane(['sh'], { mode: 'never' })
    const run = await pane.run(code, options(undefined))
    expect(run.stoppedBy.reason).toMatch(/cannot keep the secret api-token out/)
    expect(pane.text()).not.toContain('echo')
  })

  test('nothing is typed if the user says no', async () => {
    const pane = openPane(['sh'], { mode: 'never' })
    const run = await pane.run(
      code,
      options(async () => false),
    )
    expect(run.states()).toEqual(['skipped'])
    expect(pane.text()).not.toContain('echo')
  })

  test('the secret is typed if the user agrees, and the result still lacks it', async () => {
    const pane = openPane(['sh'], { mode: 'never' })
    const run = await pane.run(
      code,
      options(async () => true),
    )
    await expect.poll(() => pane.read('out')).toBe('hunter2\n')
    expect(run.results[0].text).not.toContain('hunter2')
  })
})
