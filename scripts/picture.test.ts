/** Makes the README's picture from the real program. It is written only when PICTURE names a file: `npm run picture`. */
import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { startWtx } from '../test/support/wtx.ts'
import { svgOf, THEMES } from './svg.ts'

const RUNBOOK = `# Release

Run these **in order**, from a clean checkout.

## Check

\`\`\`sh
mkdir -p build && cd build
ls ../src
\`\`\`

## Package

\`\`\`sh {"name": "package"}
tar cf app.tar -C .. src
cp app.tar ../www/app.tar
echo "published"
\`\`\`

> [!NOTE]
> A failure stops the run there.
`

test('the picture shows a run that stopped at a failure', async () => {
  const theme = THEMES[process.env.THEME ?? 'dark']
  const files = {
    'RELEASE.md': RUNBOOK,
    'src/main.c': '',
    'src/util.c': '',
    '.bashrc': String.raw`PS1='\[\e[36m\]\w\[\e[m\] $ '`,
  }
  const wtx = startWtx({ files, settings: { showAdminShield: false } })
  const answers = { '\x1b]11;?': `\x1b]11;rgb:${theme.background.slice(1).match(/../g).join('/')}\x07` }
  const client = wtx.client(['-w', 'work', 'nt --title logs; nt; open RELEASE.md; rename-tab release'], {
    cols: 100,
    rows: 24,
    answers,
  })
  await client.shows('mkdir')
  client.type('Ay')
  await client.shows(/^cp: [^]*^~\/build \$ /m)
  await client.shows(/✗ cp app.tar/)
  const svg = svgOf(client.xterm, theme)
  expect(svg.replace(/<[^>]*>/g, '')).toContain('Release')
  if (process.env.PICTURE) writeFileSync(process.env.PICTURE, svg)
})
