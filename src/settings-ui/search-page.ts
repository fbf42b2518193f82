/** The page of the Settings UI that lists what matches a search, from all the other pages. */
import type { Page, PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { profilePage } from './profiles-page.ts'

/** Whether every word is somewhere in these texts. */
function hasAllWords(words: readonly string[], texts: readonly (string | undefined)[]): boolean {
  const text = texts.join(' ').toLowerCase()
  return words.every((word) => text.includes(word))
}

/** The page that the search began on comes first. The profile defaults stand for the settings of every profile. */
function pagesToSearch(startPage: Page, { settings }: PageContext): Page[] {
  const pages = [...PAGES, profilePage(settings.profileDefaults)]
  return [startPage, ...pages.filter(({ title }) => title !== startPage.title)]
}

/** `query` gives the text that has been typed so far. Matches in a description come after those in a label or a key. */
export function searchPage(startPage: Page, query: () => string): Page {
  return {
    get title() {
      return `Search: ${query()}`
    },
    items(context) {
      const words = query().toLowerCase().split(/\s+/)
      const byName: PageItem[] = []
      const byDescription: PageItem[] = []
      for (const page of pagesToSearch(startPage, context)) {
        for (const item of page.items(context)) {
          // Such an item acts on the subject of its own page, which the list of matches does not show.
          if (item.closesPage) continue
          const names = [item.label, item.key, item.value]
          const match = { ...item, foundOn: page.title, moveUp: undefined, moveDown: undefined }
          if (hasAllWords(words, names)) byName.push(match)
          else if (hasAllWords(words, [...names, item.doc])) byDescription.push(match)
        }
      }
      return [...byName, ...byDescription]
    },
  }
}
