import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { generatedFiles } from '../scripts/generated.ts'
import { startWtx } from './support/wtx.ts'

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

test.each(generatedFiles())('%s is what the definitions give (npm run docs writes it)', async (file, text) => {
  await expect(text).toMatchFileSnapshot(`../${file}`)
})

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const targets = [...readFileSync(page, 'utf8').matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) =>
    join(dirname(page), target),
  )
  expect(targets.filter((target) => !existsSync(target))).toEqual([])
})

test.each(PAGES.filter((page) => /^```sh$/m.test(readFileSync(page, 'utf8'))))(
  'the examples of %s run',
  async (page) => {
    const wtx = startWtx({ files: { [page]: readFileSync(page) } })
    wtx.write('bin/wtx', `#!/bin/sh\nexec '${process.execPath}' '${process.cwd()}/bin/wtx.cjs' "$@"\n`, 0o755)
    expect(await wtx.runWith({ env: { PATH: `${wtx.path('bin')}:${process.env.PATH}` } }, 'run', page)).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/✓ \d+ commands?/),
    })
  },
)
