/**
 * Makes the README's picture from the real program. The picture is written only when PICTURE names a file, as it does
 * in `npm run picture`. THEME=light draws it in light colours.
 */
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

/** The home folder has no `www`, so the runbook's `cp` fails. */
const FILES = {
  'RELEASE.md': RUNBOOK,
  'src/main.c': '',
  'src/util.c': '',
  '.bashrc': String.raw`PS1='\[\e[36m\]\w\[\e[m\] $ '`,
}

/** OSC 11, with which wtx asks the terminal for its background colour. */
const BACKGROUND_QUERY = '\x1b]11;?'

/** The terminal's reply, in which `#282c34` is written `rgb:28/2c/34`. */
function backgroundReply(color) {
  const channels = color.slice(1).match(/../g)
  return `\x1b]11;rgb:${channels.join('/')}\x07`
}

test('the picture shows a run that stopped at a failure', async () => {
  const theme = THEMES[process.env.THEME ?? 'dark']
  const wtx = startWtx({ files: FILES, settings: { showAdminShield: false } })
  const client = wtx.client(['-w', 'work', 'new-tab --title logs; new-tab; open RELEASE.md; rename-tab release'], {
    cols: 100,
    rows: 24,
    answers: { [BACKGROUND_QUERY]: backgroundReply(theme.background) },
  })
  await client.shows('mkdir')

  // These keys run the whole file, and confirm that.
  client.press('A', 'y')
  const errorAndThenPrompt = /^cp: [^]*^~\/build \$ /m
  await client.shows(errorAndThenPrompt)
  await client.shows(/✗ cp app.tar/)

  const svg = svgOf(client.xterm, theme)
  const textWithoutTags = svg.replace(/<[^>]*>/g, '')
  expect(textWithoutTags).toContain('Release')
  if (process.env.PICTURE) writeFileSync(process.env.PICTURE, svg)
})
