/** The page of the Settings UI that lists what matches a search, from all the other pages. */
import { hasEveryWord } from '../text/search.ts'
import type { Page, PageContext, PageItem } from './page.ts'
import { PAGES } from './pages.ts'
import { profilePage } from './profiles-page.ts'

/**
 * Returns the pages to search, starting with the one that the search began on. Profile settings are searched once, on
 * the page of the profile defaults, and not for each profile.
 */
function pagesToSearch(startPage: Page, { settings }: PageContext): Page[] {
  const pages = [...PAGES, profilePage(settings.profileDefaults)]
  return [startPage, ...pages.filter(({ title }) => title !== startPage.title)]
}

/**
 * Makes the page of matches. `query` gives the text that has been typed so far. Matches in a label come first, then
 * those in a key or a value, then those in a description.
 */
export function searchPage(startPage: Page, query: () => string): Page {
  return {
    get title() {
      return `Search: ${query()}`
    },
    items(context) {
      const words = query().toLowerCase().split(/\s+/)
      const bestByLabel: PageItem[] = []
      const byLabel: PageItem[] = []
      const byName: PageItem[] = []
      const byDescription: PageItem[] = []
      for (const page of pagesToSearch(startPage, context)) {
        for (const item of page.items(context)) {
          // An item such as Delete acts on its page's profile or scheme. In the list of matches, the user could not see
          // which one that is.
          if (item.closesPage) continue
          const names = [item.label, item.key, item.value].join(' ')
          // A match cannot be moved up or down, since its neighbours here are not those of its own page.
          const match = { ...item, foundOn: page.title, moveUp: undefined, moveDown: undefined }
          // A setting, or an item of the open page, comes before another page's key binding or menu entry.
          const labelMatches = item.key !== undefined || page === startPage ? bestByLabel : byLabel
          if (hasEveryWord(item.label, words)) labelMatches.push(match)
          else if (hasEveryWord(names, words)) byName.push(match)
          else if (hasEveryWord(`${names} ${item.doc ?? ''}`, words)) byDescription.push(match)
        }
      }
      return [...bestByLabel, ...byLabel, ...byName, ...byDescription]
    },
  }
}
