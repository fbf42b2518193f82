/**
 * Makes the README's picture from the real program. The picture is written only when PICTURE names a file, as it does
 * in `npm run picture`. THEME=light draws it in light colours.
 */
import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { colorAnswers, colorsOfScheme } from '../test/support/host-colors.ts'
import { startWtx } from '../test/support/wtx.ts'
import { svgOf, THEMES } from './svg.ts'

const RUNBOOK = `# Release

Run these **in order**, from \`main\`.

## Check

\`\`\`sh
mkdir -p build && cd build
ls ../src
\`\`\`

## Package

\`\`\`sh {"name": "package"}
tar --create --gzip --file app.tgz --directory .. src
cp app.tgz ../www/app.tgz
echo "published"
\`\`\`

> [!NOTE]
> A failure stops the run there.
`

/** The home folder has no `www`, so the runbook's `cp` fails. */
const FILES = {
  'RELEASE.md': RUNBOOK,
  'src/main.c': '',
  'src/util.c': '',
  '.bashrc': String.raw`PS1='\[\e[36m\]\w\[\e[m\] $ '`,
}

test('the picture shows a run that stopped at a failure', async () => {
  const theme = THEMES[process.env.THEME ?? 'dark']
  const wtx = startWtx({ files: FILES, settings: { showAdminShield: false } })
  const client = wtx.client(['-w', 'work', 'new-tab --title logs; new-tab; open RELEASE.md; rename-tab release'], {
    cols: 108,
    rows: 26,
    env: { COLORTERM: 'truecolor' },
    answers: colorAnswers(colorsOfScheme(theme.name)),
  })
  await client.shows('mkdir')

  // These keys run the whole file, and confirm that.
  client.press('A', 'y')
  const errorAndThenPrompt = /^cp: [^]*^~\/build \$ /m
  await client.shows(errorAndThenPrompt)
  await client.shows(/✗ cp app.tgz[^]*halted/)

  const svg = svgOf(client.xterm, theme)
  const textWithoutTags = svg.replace(/<[^>]*>/g, '')
  expect(textWithoutTags).toContain('Release')
  if (process.env.PICTURE) writeFileSync(process.env.PICTURE, svg)
})
