const SECONDS_PER_MINUTE = 60
const MINUTES_PER_HOUR = 60

/** Writes a duration for people, such as `0.4s`, `2m5s` or `1h30m`. */
export function formatDuration(milliseconds: number): string {
  // The rounding comes before the choice of a unit, so that 59.96 seconds count as a minute.
  const tenths = Math.round(milliseconds / 100)
  const seconds = Math.floor(tenths / 10)
  if (seconds < SECONDS_PER_MINUTE) return `${(tenths / 10).toFixed(1)}s`
  const minutes = Math.floor(seconds / SECONDS_PER_MINUTE)
  if (minutes < MINUTES_PER_HOUR) return `${minutes}m${seconds % SECONDS_PER_MINUTE}s`
  return `${Math.floor(minutes / MINUTES_PER_HOUR)}h${minutes % MINUTES_PER_HOUR}m`
}
