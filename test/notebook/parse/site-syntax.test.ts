import { expect, test } from 'vitest'
import { labelFits, systemOfLabel } from '../../../src/notebook/parse/tabs.ts'
import { commandsOf, fence, read } from './documents.ts'

const indented = (text, spaces = 4) => text.replace(/^(?=.)/gm, ' '.repeat(spaces))
const WARNING = 'Never run `touch X` here.\n'

test.each([
  ['MkDocs', `!!! warning\n\n${indented(`${WARNING}\n${fence('ls')}`)}`],
  ['MkDocs, folded', `???+ note "Title"\n${indented(`${WARNING}\n${fence('ls')}`)}`],
  ['MkDocs, in a list', `1. Step\n\n${indented(`!!! tip\n\n${indented(`${WARNING}\n${fence('ls')}`)}`)}`],
  ['MkDocs, straight after a paragraph', `Text\n!!! tip\n\n${indented(`${WARNING}\n${fence('ls')}`)}`],
  ['Docusaurus', `:::tip[Title]\n${WARNING}${fence('ls')}:::`],
  ['MyST', `\`\`\`\`{note}\n${WARNING}${fence('ls')}\`\`\`\``],
  ['Hugo', `{{< note >}}\n${WARNING}${fence('ls')}{{< /note >}}`],
  ['GitBook', `{% hint style="warning" %}\n${WARNING}${fence('ls')}{% endhint %}`],
  ['MDX', `<Callout type="warning">\n${indented(`${WARNING}\n${fence('ls')}`)}</Callout>`],
])('in a call-out of %s, only the fence has commands', (_, text) => {
  const line = text.split('\n').findIndex((each) => each.trim() === 'ls') + 1
  expect(read(text).commands).toMatchObject([{ text: 'ls', line }])
})

const [LINUX, MACOS] = ['apt install a', 'brew install a'].map((code) => fence(code))

test.each([
  ['MkDocs', `=== "Linux"\n\n${indented(LINUX)}\n=== ":material-apple: macOS"\n\n${indented(MACOS)}`],
  [
    'Docusaurus',
    `<Tabs\n  groupId="os">\n  <TabItem value="l" label="Linux">\n\n${indented(LINUX)}\n  </TabItem>\n  <TabItem value="macOS">\n${MACOS}  </TabItem>\n</Tabs>`,
  ],
  [
    'Hugo',
    `{{< tabs name="os" >}}\n{{% tab name="Linux" %}}\n${LINUX}{{% /tab %}}\n{{% tab "macOS" %}}\n${MACOS}{{% /tab %}}\n{{< /tabs >}}`,
  ],
  [
    'Hugo, with bare code',
    '{{< tabs >}}\n{{< tab name="Linux" codelang="sh" >}}\napt install a\n{{< /tab >}}\n{{< tab name="macOS" codelang="sh" >}}brew install a{{< /tab >}}\n{{< /tabs >}}',
  ],
  [
    'Docsy',
    '{{< tabpane lang="sh" >}}\n{{< tab header="Linux" >}}\napt install a\n{{< /tab >}}\n{{< tab header="macOS" >}}\nbrew install a\n{{< /tab >}}\n{{< /tabpane >}}',
  ],
  ['VitePress', `::: code-group\n${fence('apt install a', 'sh [Linux]')}\n${fence('brew install a', 'sh [macOS]')}:::`],
  ['MyST', `::::{tab-set}\n:::{tab-item} Linux\n:sync: a\n${LINUX}:::\n:::{tab-item} macOS\n${MACOS}:::\n::::`],
  [
    'GitBook',
    `{% tabs %}\n{% tab title="Linux" %}\n${LINUX}{% endtab %}\n{% tab title="macOS" %}\n${MACOS}{% endtab %}\n{% endtabs %}`,
  ],
])('the tabs of %s are one group', (_, text) => {
  const { commands, blocks, tabGroups } = read(text)
  expect(tabGroups).toMatchObject([{ labels: ['Linux', 'macOS'] }])
  expect(commands.map(({ text, block }) => [text, blocks[block - 1].tabs])).toEqual([
    ['apt install a', [{ group: 0, label: 'Linux' }]],
    ['brew install a', [{ group: 0, label: 'macOS' }]],
  ])
})

test('a paragraph between tabs starts another group', () => {
  const { tabGroups } = read('=== "a"\n    1\n\n=== "b"\n    2\n\nText\n\n=== "c"\n    3\n')
  expect(tabGroups).toEqual([
    { labels: ['a', 'b'], line: 1 },
    { labels: ['c'], line: 9 },
  ])
})

test('a block in nested tabs lists them from the outside in', () => {
  const { blocks } = read(`=== "Linux"\n${indented(`=== "apt"\n${indented(LINUX)}`)}`)
  expect(blocks.find(({ runnable }) => runnable).tabs.map(({ label }) => label)).toEqual(['Linux', 'apt'])
})

const CODE = '# why\ncat <<E\n\ta < b\n\nE'

test.each([
  ['Hugo', `{{< highlight bash "linenos=table" >}}\n${CODE}\n{{< /highlight >}}`],
  ['Hugo, in a list', `1. Step\n   {{< code lang="bash" >}}\n${CODE}\n{{< /code >}}\n2. Next`],
  ['Jekyll', `{% highlight bash %}\n${CODE}\n{% endhighlight %}`],
  ['MyST', `\`\`\`{code-block} bash\n:caption: A\n\n${CODE}\n\`\`\``],
  ['HTML', `<pre><code class="language-bash">${CODE.replaceAll('<', '&lt;')}\n</code></pre>`],
])('a code block of %s has its exact text', (_, text) => {
  expect(read(text)).toMatchObject({
    headings: [],
    blocks: [{ language: 'bash' }],
    commands: [
      { text: 'cat <<E\n\ta < b\n\nE', line: text.split('\n').findIndex((line) => line.startsWith('cat')) + 1 },
    ],
  })
})

test.each([
  fence(`:::tip\n<pre>ls</pre>\n:::`, 'markdown'),
  '<!-- <pre>ls</pre> -->',
  '<div><pre>rm -r a\n\n--dry-run</pre></div>',
])('%j has no command', (text) => {
  expect(commandsOf(text)).toEqual([])
})

test('indented text in MDX is prose', () => {
  expect(commandsOf(`Text\n\n    touch X\n\n${indented(fence('ls'))}`, 'a.mdx')).toEqual(['ls'])
})

// Commit e2db0be is wtx 0.1.0. It took the body of a call-out for a block, and saw no block inside one or in a <pre>.
// A `retired` entry is no real block: it only keeps the id that the call-out's body had.
test('the blocks that e2db0be listed keep their ids and names', () => {
  const text = `<pre>make</pre>\n\n!!! note\n\n${indented(`Prose.\n\n${fence('make')}`)}\n${fence('make')}`
  expect(read(text).blocks).toMatchObject([
    { id: 1, line: 5, name: 'prose', runnable: false, retired: true },
    { id: 2, line: 11, name: 'make' },
    { id: 3, line: 1, name: 'make-2' },
    { id: 4, line: 7, name: 'make-3' },
  ])
})

test.each([
  ['Ubuntu 22.04', ['linux']],
  ['macOS / Linux', ['linux', 'darwin']],
  ['Unix', ['linux', 'darwin']],
  ['Windows', ['win32']],
  ['Windows (WSL)', ['linux']],
  ['Non-Windows', []],
  ['Machine', []],
  ['npm', []],
])('the label %j names %j', (label, systems) => {
  expect(systemOfLabel(label)).toEqual(systems)
})

test('a shortcode in a here-document is left as it is', () => {
  const code = 'cat <<E\n  {{< note >}}\ntext\n{{< /note >}}\nE'
  expect(commandsOf(fence(code))).toEqual([code])
})

test.each([
  ['Linux', true],
  ['macOS / Linux', true],
  ['Linux (x86_64)', true],
  ['Linux (ARM64 or AMD64)', true],
  ['Ubuntu/Debian', true],
  ['Debian 12', true],
  ['Debian 11', false],
  ['Linux (ARM64)', false],
  ['Linux x86', false],
  ['Linux (Fedora)', false],
  ['Arch Linux', false],
  ['Ubuntu', false],
  ['Windows (WSL)', false],
  ['WSL (Ubuntu/Debian)', false],
])('whether the label %j fits Debian 12 on x86_64 is %s', (label, fits) => {
  expect(labelFits(label, { platform: 'linux', arch: 'x64', distribution: ['debian', '12'] })).toBe(fits)
})
