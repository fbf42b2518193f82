import type { Pane } from './pane.ts'

const KEPT_MS = 60_000

export interface ExitRecord {
  readonly code: number
  readonly pane: { readonly id: number; readonly index: number; readonly tab: number }
  readonly session: { readonly id: number; readonly name: string }
  readonly expires: number
  /** A client was attached when it closed. */
  readonly seen: boolean
}

/** The exit codes of panes that lately closed by themselves, for a script that comes to ask too late. */
export class ExitRecords {
  private records: ExitRecord[] = []

  /** Newest first. */
  get recent(): readonly ExitRecord[] {
    this.records = this.records.filter(({ expires }) => expires > performance.now())
    return this.records
  }

  /** For how long yet the daemon owes someone an answer, in milliseconds. */
  get owedFor(): number {
    const last = this.recent.find(({ seen }) => !seen)
    return last ? last.expires - performance.now() : 0
  }

  add({ id, index, tab, session }: Pane, code: number): void {
    const record = {
      code,
      pane: { id, index, tab: tab.index },
      session: { id: session.id, name: session.name },
      expires: performance.now() + KEPT_MS,
      seen: session.clients.length > 0,
    }
    this.records = [record, ...this.recent]
  }
}
