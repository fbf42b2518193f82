/** Finds the items of a list that match what the user has typed. */
import fuzzysort from 'fuzzysort'
import type { Choice } from '../../input/dialogs.ts'
import { hasEveryWord } from '../../text/search.ts'

export interface ListMatch<T> {
  readonly choice: Choice<T>
  /** Which characters of the label matched, if the match was fuzzy. fuzzysort computes `indexes` on first use. */
  readonly fuzzy?: { readonly indexes: readonly number[] }
}

/** With these options, fuzzysort returns every label that matches, however poorly. */
const ALL_LABEL_MATCHES = { key: 'label', limit: 0, threshold: 0 }

/**
 * Returns the items whose label matches the query fuzzily, best first.
 * After them come any others that have every word of the query, exactly, in their label or their detail.
 */
export function searchList<T>(query: string, items: readonly Choice<T>[]): ListMatch<T>[] {
  const fuzzyResults = fuzzysort.go(query, items, ALL_LABEL_MATCHES)
  const matches: ListMatch<T>[] = fuzzyResults.map((result) => ({ choice: result.obj, fuzzy: result }))

  const alreadyMatched = new Set(matches.map(({ choice }) => choice))
  const words = query.toLowerCase().split(' ')
  for (const choice of items) {
    if (alreadyMatched.has(choice)) continue
    if (hasEveryWord(`${choice.label} ${choice.detail ?? ''}`, words)) matches.push({ choice })
  }
  return matches
}
