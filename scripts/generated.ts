/** The files that are made from the definitions. `npm run docs` writes them, and a test fails when they are stale. */
import { manPage } from './man-page.ts'
import { referencePage } from './reference.ts'
import { settingsSchema } from './schema.ts'

export function generatedFiles(): [path: string, text: string][] {
  const pages = ['cli', 'keys', 'settings', 'actions'].map((name) => `docs/${name}.md`)
  return [
    ...pages.map((path): [string, string] => [path, referencePage(path)]),
    ['defaults/settings.schema.json', `${JSON.stringify(settingsSchema(), null, 1)}\n`],
    ['docs/wtx.1', manPage()],
  ]
}
