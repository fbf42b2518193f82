/**
 * Converts times between two clocks. `performance.now()` counts from the start of each process, so its times mean
 * nothing to another one. The system's monotonic clock is shared by all processes.
 */
const NANOSECONDS_PER_MS = 1e6
/** What the shared clock read when this process's `performance.now()` was 0. */
const OWN_CLOCK_START_MS = Number(process.hrtime.bigint()) / NANOSECONDS_PER_MS - performance.now()

export const toSharedClock = (ownMs: number): number => ownMs + OWN_CLOCK_START_MS

export const fromSharedClock = (sharedMs: number): number => sharedMs - OWN_CLOCK_START_MS

/** The present time on the shared clock, in whole milliseconds. */
export const monotonicMs = (): number => Math.floor(toSharedClock(performance.now()))
