import { expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { describeSkipped, planRun, whyNothingToRun } from '../../../src/notebook/run/plan.ts'

const fence = (code, label = 'sh') => `~~~${label}\n${code}\n~~~\n\n`
const tabs = (...labels) =>
  labels.map((label) => `=== "${label}"\n\n    ~~~sh\n    echo ${label}\n    ~~~\n\n`).join('')

function plan(text, options = {}, { name = 'a.md', fromLine = 0 } = {}) {
  const { document } = parseDocument({ name, text, markdown: name.endsWith('.md') })
  const planned = planRun(document, { fromLine, toLine: Infinity }, options)
  return {
    commands: planned.commands.map(({ text }) => text),
    skipped: planned.skipped.map(describeSkipped),
    whyNothing: whyNothingToRun(document, planned),
  }
}

test('tabs that name systems are chosen for this machine, and the others are named as skipped', () => {
  expect(plan(tabs('macOS', 'Linux'), { platform: 'linux' })).toMatchObject({
    commands: ['echo Linux'],
    skipped: [expect.stringContaining('it is in the tab "macOS"')],
  })
})

test.each([
  ['the target is not this machine', tabs('macOS', 'Linux'), undefined],
  ['a label names no system', tabs('Docker', 'Linux'), 'linux'],
  ['two labels fit', tabs('Linux', 'Unix'), 'linux'],
  ['no label plainly fits', tabs('macOS', 'Windows WSL'), 'linux'],
])('the user has to choose a tab when %s', (_, text, platform) => {
  expect(() => plan(text, { platform })).toThrow('--choose LABEL')
})

test('a chosen label serves every group that has it, in any case', () => {
  const text = `${tabs('npm', 'yarn')}Then:\n\n${tabs('yarn', 'pnpm')}`
  expect(plan(text, { chosenTabs: ['Yarn'] }).commands).toEqual(['echo yarn', 'echo yarn'])
})

test('a label that no tab has is refused', () => {
  expect(() => plan(tabs('npm', 'yarn'), { chosenTabs: ['yran'] })).toThrow('Did you mean "yarn"?')
})

test('a run that starts in the last tab takes that one', () => {
  expect(plan(tabs('npm', 'yarn'), {}, { fromLine: 8 }).commands).toEqual(['echo yarn'])
})

test('lines among commands that are not sent are named', () => {
  expect(plan(fence('echo a\nselect 1;\necho b')).skipped).toEqual([
    'part of block 1 (line 1): 1 line, from line 3, did not look like shell commands',
  ])
})

test('SQL is taken when the command before starts its client', () => {
  const text = fence('sqlite3 a.db') + fence('select 1;', 'sql')
  expect(plan(text, { isProgramWaiting: () => false }).commands).toEqual(['sqlite3 a.db', 'select 1;'])
})

test('SQL that has no client to go to is skipped', () => {
  const text = fence('psql -c "select 2"') + fence('select 1;', 'sql')
  expect(plan(text, { isProgramWaiting: () => false }).skipped).toEqual([expect.stringContaining('input for sql')])
})

test.each([
  ['a.json', '{}', 'it holds data'],
  ['a.py', 'print(1)', 'it is source code, which is never sent to a shell'],
])('%s has nothing to run, and says why', (name, text, reason) => {
  expect(plan(text, {}, { name })).toMatchObject({ commands: [], whyNothing: reason })
})

test('a <pre> whose lines are divided by <br> is named as skipped', () => {
  expect(plan('<pre><code class="language-sh">echo one<br>echo two</code></pre>')).toMatchObject({
    commands: [],
    skipped: ['block 1 (line 1): its lines are divided by <br>, not by line ends'],
  })
})

test('a command before the first prompt of an sh block runs', () => {
  expect(plan(fence('cd sub\n$ pwd\n/sub'))).toMatchObject({ commands: ['cd sub', 'pwd'], skipped: [] })
})

test.each([
  ['console', 'cd sub'],
  ['sh', 'mytool start'],
])('in a %s block, %j before the first prompt is named as skipped', (label, line) => {
  expect(plan(fence(`${line}\n$ pwd`, label))).toMatchObject({
    commands: ['pwd'],
    skipped: ['part of block 1 (line 1): 1 line, from line 2, had no sure prompt'],
  })
})

const listing = (code) => `[source,sh]\n----\n${code}\n----\n`
const orgBlock = (code) => `#+begin_src sh\n${code}\n#+end_src\n`

test.each([
  ['a.adoc', `ifdef::windows[]\n${listing('rm a')}endif::[]\n${listing('ls')}`, 'under a condition'],
  [
    'a.adoc',
    `:linux:\nifndef::windows[]\n${listing('rm a')}endif::[]\nifdef::linux[]\n${listing('ls')}endif::[]`,
    'under a condition',
  ],
  ['a.rst', '.. only:: windows\n\n   .. code-block:: bash\n\n      rm a\n\n.. code:: sh\n\n   ls', 'under a condition'],
  [
    'a.rst',
    '.. ifconfig:: beta\n\n   .. only:: html\n\n      Text\n\n   .. code:: sh\n\n      rm a\n\n.. code:: sh\n\n   ls',
    'under a condition',
  ],
  ['a.org', `* COMMENT old\n** Older\n${orgBlock('rm a')}* New\n${orgBlock('ls')}`, 'commented out'],
  ['a.md', `{{/*\n${fence('rm a')}*/}}\n\n${fence('ls')}`, 'commented out'],
  ['a.md', `Text\n{{- /* old\n\n${fence('rm a')}*/ -}}\n${fence('ls')}`, 'commented out'],
  ['a.md', `{% if site.windows %}\n${fence('rm a')}{% endif %}\n\n${fence('ls')}`, 'under a condition'],
  ['a.md', fence('rm a', 'sh tab="Windows"') + fence('ls', 'sh tab="Linux"'), 'in the tab "Windows"'],
  ['a.md', `${fence('rm a', 'sh tab="Windows"')}Or:\n\n${fence('ls', 'sh tab="Linux"')}`, 'in the tab "Windows"'],
])('in %s, a run of %j skips what is %s', (name, text, reason) => {
  expect(plan(text, { platform: 'linux' }, { name })).toMatchObject({
    commands: ['ls'],
    skipped: [expect.stringContaining(reason)],
  })
})

test('in an sh block, a command between two prompts is named as skipped, but output is not', () => {
  expect(plan(fence('$ pwd\n/home/me\ncd ..\n$ pwd'))).toMatchObject({
    commands: ['pwd', 'pwd'],
    skipped: ['part of block 1 (line 1): 1 line, from line 4, had no sure prompt'],
  })
})
