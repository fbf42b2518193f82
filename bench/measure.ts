/** Taking figures, and setting them out as rows of the table. */
import { Subject, type SubjectName, type SubjectOptions } from './subject.ts'

export interface Row {
  readonly title: string
  readonly result: string
  /** Absent for a figure that is only reported. */
  readonly target?: { readonly text: string; readonly met: boolean }
}

export type Group = () => AsyncIterable<Row> | Iterable<Row>

const RUNS = 5

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)]!
}

export const median = (values: readonly number[]): number => percentile(values, 0.5)

export function medians<Key extends string>(runs: readonly Record<Key, number>[]): Record<Key, number> {
  const keys = Object.keys(runs[0]!) as Key[]
  return Object.fromEntries(keys.map((key) => [key, median(runs.map((run) => run[key]))])) as Record<Key, number>
}

/** In milliseconds. */
export function timed(work: () => unknown): number {
  const started = performance.now()
  work()
  return performance.now() - started
}

export async function repeat<T>(measure: (run: number) => T | Promise<T>, runs = RUNS): Promise<T[]> {
  const results: T[] = []
  for (let run = 0; run < runs; run++) results.push(await measure(run))
  return results
}

/** The medians of five runs of a measure for each subject. They take turns, so that a busy moment hits them all. */
export async function inTurns<Name extends SubjectName, Key extends string>(
  names: readonly Name[],
  measure: (subject: Subject) => Promise<Record<Key, number>>,
  options?: SubjectOptions,
): Promise<Record<Name, Record<Key, number>>> {
  const runs = new Map<Subject, Record<Key, number>[]>()
  for (const name of names) runs.set(await Subject.open(name, options), [])
  for (let run = 0; run < RUNS; run++) for (const [subject, results] of runs) results.push(await measure(subject))
  for (const subject of runs.keys()) await subject.close()
  const byName = Array.from(runs, ([{ name }, results]) => [name, medians(results)])
  return Object.fromEntries(byName) as Record<Name, Record<Key, number>>
}

/** One figure of each subject: `wtx 1.5, tmux 0.5`. */
export function sideBySide<Key extends string>(
  results: Record<string, Record<Key, number>>,
  key: Key,
  digits = 1,
): string {
  return Object.entries(results)
    .map(([name, figures]) => `${name} ${figures[key].toFixed(digits)}`)
    .join(', ')
}
