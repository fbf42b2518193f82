import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseDocument } from '../../../src/notebook/parse/document.ts'
import { renderPage } from '../../../src/notebook/render/page.ts'
import { commandsOf, read, sourceOf } from './documents.ts'
import { fuzzRuns } from '../../support/fuzz.ts'

test.each([
  ['a.rst', '', 'prose'],
  ['https://example.com/a.adoc?raw=1', '', 'prose'],
  ['a.bash', '', 'script'],
  ['.zshrc', '', 'script'],
  ['deploy', '#!/usr/bin/env bash', 'script'],
  ['tool', '#!/usr/bin/python3', 'source'],
  ['a.go', '', 'source'],
  ['Dockerfile', '', 'source'],
  ['a.YAML', '', 'data'],
  ['a.txt', '', 'plain'],
  ['a.cfg', '', 'plain'],
  ['a.conf', '', 'plain'],
  ['notes', '', 'plain'],
])('%s with %j is %s', (name, text, kind) => {
  expect(read(text, name).kind).toBe(kind)
})

test('a #! line outweighs the hint that a download is markdown', () => {
  expect(
    parseDocument({ name: 'https://example.com/install', text: '#!/bin/sh\nls', markdown: true }).document.kind,
  ).toBe('script')
})

test('in a text file every line that is not empty is a command', () => {
  expect(read('AT+RST\r\n\r\n# reset "x\r\n', 'a.txt').commands).toMatchObject([
    { text: 'AT+RST', line: 1 },
    { text: '# reset "x', line: 3 },
  ])
})

test.each(['a.json', 'a.yaml', 'a.go'])('%s has no commands', (name) => {
  expect(read('rm -r a', name)).toMatchObject({ commands: [], blocks: [{ id: 1, name, runnable: false }] })
})

describe('a shell script', () => {
  test('is divided by the shell parser, without its comments', () => {
    const script = '#!/bin/sh\n# why\nrm x \\\n  --dry-run\nif a; then\n  b\nfi\nNAME READY\n'
    expect(commandsOf(script, 'a.sh')).toEqual(['rm x \\\n  --dry-run', 'if a; then\n  b\nfi', 'NAME READY'])
  })

  test('goes whole from a place that the parser cannot read', () => {
    expect(commandsOf('ls\nfor f (a b) {\n  rm $f\n}\npwd\n', 'a.zsh')).toEqual([
      'ls',
      'for f (a b) {\n  rm $f\n}\npwd',
    ])
  })

  test('asks for its own shell', () => {
    expect(read('ls', 'a.zsh').shell).toBe('zsh')
  })
})

test.each([
  ['a.py', 'python', ['import os', '@d\ndef f():\n    """a\n\nb"""\n\n    return [\n1]', 'if a:\n    b\nelse:\n    c']],
  ['a.js', 'node', ['const a = `(\nb`', 'a\n.trim()', 'if (/[(]/.test(a)) {\n}\nelse {\n}', 'f("{")']],
  ['a.rb', 'ruby', ['def f\n  1\nend', 'puts <<~TEXT\na\nTEXT', 'f']],
  ['a.sql', 'sql', ['select\n  1;', 'select 2;']],
])('%s is input for %s, a statement at a time', (name, inputFor, statements) => {
  expect(read(statements.join('\n'), name).commands).toMatchObject(statements.map((text) => ({ text, inputFor })))
})

const RUNBOOKS = {
  'a.rst': `Setup
=====

Never touch X.

Build
-----

#. First:

   .. code-block:: bash
      :caption: Build

      make \\
        all

.. warning:: touch X

   touch Y

.. touch Z

Then::

    $ ls
    file

.. code:: yaml

   a: 1
`,
  'a.adoc': `= Setup

Never touch X.

== Build

. First:
+
[source,bash]
----
make \\
  all <1>
----
<1> touch Y

WARNING: touch X

////
 touch Z
////

 $ ls
 file

[source,yaml]
----
a: 1
----
`,
  'a.org': `* Setup
Never touch X.
** Build :tag:
:PROPERTIES:
:ID: 1
:END:
1. First:
   #+BEGIN_SRC bash :results output
     make \\
       all
   #+END_SRC

   #+RESULTS:
   touch Y

#+begin_warning
touch X
#+end_warning
# touch Z
: $ ls
: file
#+begin_src yaml
a: 1
#+end_src
`,
}

describe.each(Object.entries(RUNBOOKS))('%s', (name, text) => {
  test('has its headings', () => {
    expect(read(text, name).headings).toMatchObject([
      { title: 'Setup', depth: 1, line: 1 },
      { title: 'Build', depth: 2 },
    ])
  })

  test('has its blocks with their languages', () => {
    expect(read(text, name).blocks.map(({ language }) => language)).toEqual(['bash', '', 'yaml'])
  })

  test('has the commands of its code, and none from its prose', () => {
    const lineOf = (words) => text.split('\n').findIndex((line) => line.includes(words)) + 1
    expect(read(text, name).commands).toMatchObject([
      { text: 'make \\\n  all', line: lineOf('make') },
      { text: 'ls', line: lineOf('$ ls') },
    ])
  })
})

test.each([
  ['a.rst', '.. tabs::\n\n   .. tab:: Linux\n\n      Text\n\n   .. code-tab:: sh macOS\n\n      ls\n'],
  ['a.adoc', '[tabs]\n====\nLinux::\n+\nText\n\nmacOS::\n+\n[source,sh]\n----\nls\n----\n====\n'],
])('%s has tabs', (name, text) => {
  expect(read(text, name)).toMatchObject({
    tabGroups: [{ labels: ['Linux', 'macOS'] }],
    blocks: [{ tabs: [{ label: 'macOS' }] }],
  })
})

test("AsciiDoc's attributes are filled in where a block asks for that, and an unknown one is a placeholder", () => {
  const text =
    ':v: 2\n\n[source,sh,subs="attributes+"]\n----\nget {v} {arch} ${HOME}\n----\n\n[source,sh]\n----\nget {v}\n----'
  expect(commandsOf(text, 'a.adoc')).toEqual(['get 2 {{arch}} ${HOME}', 'get {v}'])
})

test("Org's header arguments name a block, give its directory and exclude it", () => {
  const text = '#+name: build\n#+begin_src sh :dir /tmp :eval no\nls\n#+end_src'
  expect(read(text, 'a.org').blocks).toMatchObject([{ name: 'build', cwd: ['/tmp'], leftOut: 'excluded' }])
})

test.each([
  ['a.org', '#+begin_src sh :var d="a"\nrm -r ./$d\n#+end_src'],
  ['a.org', '#+property: header-args:sh :dir /ssh:far:\n#+begin_src sh\nreboot\n#+end_src'],
  ['a.org', '#+RESULTS:\n: touch X'],
  ['a.adoc', '[source,sh]\n----\ninclude::setup.sh[]\nmake\n----'],
])('a block of %s that would not run as its author meant is refused: %j', (name, text) => {
  expect(read(text, name).blocks).toMatchObject([{ runnable: false }])
})

describe('a Jupyter notebook', () => {
  const cell = (type, text) => ({ cell_type: type, source: text.split(/(?<=\n)/) })
  const notebook = (...cells) => JSON.stringify({ cells, metadata: {} }, null, 1)
  const TEXT = notebook(
    cell('markdown', '# Setup\ntouch X'),
    cell('code', '%%bash\nrm x \\\n  --dry-run'),
    cell('code', '!pip install a\nprint("""\n!not shell""")'),
    cell('code', '%%writefile a\nrm -r b'),
    cell('code', '!rm -r {folder}'),
    cell('code', '!rm -r ./$folder'),
    cell('code', '%%bash -s a\nrm -r ./$1'),
  )

  test('has shell in its %%bash cells and its ! lines', () => {
    const { commands, blocks } = read(TEXT, 'a.ipynb')
    expect(commands.map(({ text, block }) => [blocks[block - 1].language, text])).toEqual([
      ['bash', 'rm x \\\n  --dry-run'],
      ['sh', 'pip install a'],
      ['python', 'print("""\n!not shell""")'],
    ])
  })

  test.each([
    ['!cd sub\n!pwd', ['( cd sub )', 'pwd']],
    ['%%bash\ncd sub\npwd', ['(\ncd sub\npwd\n)']],
    ['%%bash\nmake\npwd', ['make', 'pwd']],
    ['%cd sub\n%env A=1\n%matplotlib inline\n!pwd', ['cd sub', 'export A=1', 'pwd']],
    ['x = (1\n!= 2)', ['x = (1\n!= 2)']],
    ['x = 1 \\\n!= 2', ['x = 1 \\\n!= 2']],
    ['x = "(" # [\n!pwd', ['x = "(" # [', 'pwd']],
  ])('sends the cell %j as %j', (source, commands) => {
    expect(commandsOf(notebook(cell('code', source)), 'a.ipynb')).toEqual(commands)
  })

  test('refuses a %cd that only Jupyter can follow', () => {
    expect(read(notebook(cell('code', '%cd {folder}')), 'a.ipynb').commands[0].refusal).toContain('needs Jupyter')
  })

  test('has headings, and is not editable', () => {
    expect(read(TEXT, 'a.ipynb')).toMatchObject({ editable: false, headings: [{ title: 'Setup' }] })
  })

  test('gives each command its line in the file', () => {
    expect(TEXT.split('\n')[read(TEXT, 'a.ipynb').commands[1].line - 1]).toContain('!pip install a')
  })

  test.each([
    ['{"cells": [', 'not valid JSON'],
    ['{"worksheets": []}', 'no list of cells'],
    ['{"cells": [{"source": 1}]}', 'cell 1'],
  ])('%j is refused', (text, cause) => {
    expect(() => read(text, 'a.ipynb')).toThrow(new RegExp(`cannot read a.ipynb: .*${cause}`))
  })
})

const FRAGMENTS = {
  'a.md': [
    '!!! note',
    '=== "a"',
    ':::tip',
    ':::',
    '<Tabs>',
    '</Tabs>',
    '<Tab title="a">',
    '</Tab>',
    '{{< highlight sh >}}',
    '{{< /highlight >}}',
    '{{% tab a %}}',
    '{{% /tab %}}',
    '<pre>',
    '</pre>',
    '```sh',
    '```',
    '- a',
    '> [!NOTE]',
  ],
  'a.mdx': ['<div>', '</div>', '<Note>', '</Note>', '{/* a */}', "import a from 'a'", '```sh', '```', '1. a'],
  'a.rst': [
    '====',
    'a::',
    '::',
    '..',
    '.. code:: sh',
    '.. note:: a',
    '.. tab:: a',
    ':a: b',
    '- a',
    '+--+',
    '>>> a',
    '.. [1] a',
  ],
  'a.adoc': [
    '----',
    '====',
    '--',
    '....',
    '|===',
    '[source,sh]',
    '[tabs]',
    '[NOTE]',
    'a::',
    '* a',
    '+',
    '== a',
    '.a',
    '```',
  ],
  'a.org': [
    '* a',
    '#+begin_src sh',
    '#+end_src',
    '#+begin_quote',
    '#+end_quote',
    ': a',
    '- a',
    '| a |',
    '|-',
    ':PROPERTIES:',
    ':END:',
  ],
  'a.sh': ['if a; then', 'fi', 'cat <<E', 'E', '"', 'a \\', '# a'],
  'a.py': ['def f():', '"""', '(', ')', '@a', '# a'],
}

test.each(Object.entries(FRAGMENTS))(
  'any %s gives a page whose lines, blocks and commands agree',
  (name, fragments) => {
    const line = fc.tuple(
      fc.constantFrom('', '', '', '  ', '    ', '\t'),
      fc.constantFrom(...fragments, '', '', 'ls -l', 'Text.'),
    )
    fc.assert(
      fc.property(fc.array(line, { maxLength: 16, size: 'max' }), (pairs) => {
        const lines = pairs.map((pair) => pair.join(''))
        const { items, blocks, commands } = renderPage(sourceOf(lines.join('\n'), name))
        const itemLines = items.map((item) => item.line)
        expect(itemLines).toEqual(itemLines.toSorted((a, b) => a - b))
        expect(blocks.map(({ id }) => id)).toEqual(blocks.map((_, index) => index + 1))
        commands.forEach((command, index) => {
          expect(lines[command.line - 1]).toContain(command.text.split('\n')[0].trim())
          expect(items.some((item) => item.command === index)).toBe(true)
        })
      }),
      { numRuns: fuzzRuns(75) },
    )
  },
)

test.each(['a.txt', 'a.sh'])('%s with a line of over 1 MB says why it cannot run', (name) => {
  expect(read('a '.repeat(600_000), name).blocks).toMatchObject([{ whyNotRunnable: 'it has a line of over 1 MB' }])
})
