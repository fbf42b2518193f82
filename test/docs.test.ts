/** The manual is kept true: its generated pages are current, its links lead somewhere, and its examples run. */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { generatedFiles } from '../scripts/generated.ts'
import { LAUNCHER, startWtx } from './support/wtx.ts'

const MANUAL_PAGES = readdirSync('docs').filter((name) => name.endsWith('.md'))
const PAGES = ['README.md', ...MANUAL_PAGES.map((name) => `docs/${name}`)]

/** A markdown link to a local file. In `[Keys](keys.md#copy-mode)` it captures `keys.md`. */
const LOCAL_LINK = /\]\((?!http)([^)#]+)/g

/** A fenced example, whose links are not the page's own. */
const FENCED_BLOCK = /^(`{3,}|~{3,}).*\n[^]*?^\1$/gm

/** The start of a shell example that has no attributes. One with attributes may be excluded from runs. */
const SHELL_EXAMPLE = /^```sh\n/

/** The examples of these pages need hosts or files, so each has a test of its own that provides them. */
const PAGES_WITH_OWN_TEST = ['docs/runbooks.md']

const readPage = (page) => readFileSync(page, 'utf8')
const PAGES_WITH_EXAMPLES = PAGES.filter((page) => {
  const examples = readPage(page).match(FENCED_BLOCK) ?? []
  return !PAGES_WITH_OWN_TEST.includes(page) && examples.some((example) => SHELL_EXAMPLE.test(example))
})

test.each(generatedFiles())('%s is what the definitions give (npm run docs writes it)', async (file, text) => {
  await expect(text).toMatchFileSnapshot(`../${file}`)
})

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = readPage(page).replace(FENCED_BLOCK, '')
  const targets = Array.from(prose.matchAll(LOCAL_LINK), ([, target]) => join(dirname(page), target))
  expect(targets.filter((target) => !existsSync(target))).toEqual([])
})

test.each(PAGES_WITH_EXAMPLES)('the examples of %s run', async (page) => {
  const wtx = startWtx({ files: { [page]: readPage(page) } })
  // The examples call `wtx`, which must be this checkout's.
  wtx.write('bin/wtx', `#!/bin/sh\nexec '${process.execPath}' '${LAUNCHER}' "$@"\n`, 0o755)
  const env = { PATH: `${wtx.path('bin')}:${process.env.PATH}` }

  expect(await wtx.runWith({ env }, 'run', page)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/✓ \d+ commands?/),
  })
})
