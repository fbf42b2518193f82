/** The system's monotonic clock, which every process shares. `performance.now()` counts from each process's start. */
const NANOSECONDS_PER_MS = 1e6
const OWN_CLOCK_START_MS = Number(process.hrtime.bigint()) / NANOSECONDS_PER_MS - performance.now()

export const toSharedClock = (ownMs: number): number => ownMs + OWN_CLOCK_START_MS

export const fromSharedClock = (sharedMs: number): number => sharedMs - OWN_CLOCK_START_MS
