/** GitHub's pages are HTML, so a notebook is fetched from the address of the plain file instead. */

const SITE = /https?:\/\/(?:www\.)?github\.com/
const REPOSITORY = /(?<repository>[^/]+\/[^/?#]+?)(?:\.git)?/
/** `blob` and `raw` show a file, and `tree` shows a folder. The path starts with the branch, tag or commit. */
const VIEW_AND_PATH = /\/(?<view>blob|tree|raw)\/(?<path>[^?#]+?)/
const QUERY_OR_FRAGMENT = /[?#].*/

/** For example `https://github.com/owner/name/blob/main/docs/setup.md#linux`, or just `https://github.com/owner/name`. */
const GITHUB_PAGE = new RegExp(
  `^${SITE.source}/${REPOSITORY.source}(?:${VIEW_AND_PATH.source})?/?(?:${QUERY_OR_FRAGMENT.source})?$`,
  'i',
)

/** Turns GitHub's page for a file into the file itself, and its page for a folder or a repository into the README. */
export function rawAddress(address: string): string {
  // An address with no path is the repository's front page, and `HEAD` stands for its default branch.
  const { repository, view, path = 'HEAD' } = GITHUB_PAGE.exec(address)?.groups ?? {}
  if (!repository) return address
  const rawPath = `https://raw.githubusercontent.com/${repository}/${path}`
  const namesFile = view === 'blob' || view === 'raw'
  return namesFile ? rawPath : `${rawPath}/README.md`
}
