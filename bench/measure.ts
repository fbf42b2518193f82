/** Taking measurements, and setting them out for the benchmark's table. */
import { Subject, type SubjectName, type SubjectOptions } from './subject.ts'

/** One entry of the table. */
export interface Measurement {
  readonly title: string
  readonly result: string
  /** A figure that is only reported has no target. */
  readonly target?: { readonly text: string; readonly met: boolean }
}

/** The named numbers that one run gives. */
export type Figures<Key extends string> = Record<Key, number>

interface TurnOptions extends SubjectOptions {
  readonly runs?: number
  /** Sets each program up, once, before it is measured. */
  readonly prepare?: (subject: Subject) => Promise<void>
}

const DEFAULT_RUNS = 5

/** The value that this fraction of the values (0.95, say) does not exceed. */
export function percentile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * fraction)]!
}

export const median = (values: readonly number[]): number => percentile(values, 0.5)

/** The median of each figure over several runs. */
export function medians<Key extends string>(runs: readonly Figures<Key>[]): Figures<Key> {
  const keys = Object.keys(runs[0]!) as Key[]
  const entries = keys.map((key) => [key, median(runs.map((run) => run[key]))])
  return Object.fromEntries(entries) as Figures<Key>
}

/** How many milliseconds a function takes. */
export function timeMs(work: () => unknown): number {
  const startedAt = performance.now()
  work()
  return performance.now() - startedAt
}

/** Calls `measure` several times, one after another, and collects the results. */
export async function repeat<T>(measure: (run: number) => T | Promise<T>, runs = DEFAULT_RUNS): Promise<T[]> {
  const results: T[] = []
  for (let run = 0; run < runs; run++) results.push(await measure(run))
  return results
}

/**
 * Starts each of the named programs, measures it several times, and returns its median figures.
 * The programs take turns, so that a busy moment on the machine affects them all.
 */
export async function measureInTurns<Name extends SubjectName, Key extends string>(
  names: readonly Name[],
  measure: (subject: Subject) => Promise<Figures<Key>>,
  options: TurnOptions = {},
): Promise<Record<Name, Figures<Key>>> {
  const runsBySubject = new Map<Subject, Figures<Key>[]>()
  for (const name of names) runsBySubject.set(await Subject.open(name, options), [])
  for (const subject of runsBySubject.keys()) await options.prepare?.(subject)

  for (let run = 0; run < (options.runs ?? DEFAULT_RUNS); run++) {
    for (const [subject, runs] of runsBySubject) runs.push(await measure(subject))
  }
  for (const subject of runsBySubject.keys()) await subject.close()

  const entries = Array.from(runsBySubject, ([subject, runs]) => [subject.name, medians(runs)])
  return Object.fromEntries(entries) as Record<Name, Figures<Key>>
}

/** Shows one figure of each program: `wtx 1.5, tmux 0.5`. */
export function sideBySide<Key extends string>(results: Record<string, Figures<Key>>, key: Key, decimals = 1): string {
  return Object.entries(results)
    .map(([name, figures]) => `${name} ${figures[key].toFixed(decimals)}`)
    .join(', ')
}

/** Returns all of a group's cases, or only the one that was asked for. */
export function chooseCases<Case extends { readonly name: string }>(
  cases: readonly Case[],
  onlyCase?: string,
): readonly Case[] {
  if (onlyCase === undefined) return cases
  const chosen = cases.filter(({ name }) => name === onlyCase)
  if (chosen.length > 0) return chosen
  throw new Error(`there is no case "${onlyCase}"; there are ${cases.map(({ name }) => name).join(', ')}`)
}
