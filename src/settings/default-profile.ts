/** Chooses the default profile so that a terminal always opens, even with settings from another machine. */
import type { Environment } from '../base/xdg.ts'
import { APPEARANCE_SETTINGS, type PROFILE_SETTINGS } from './definitions.ts'
import type { LocatedJson } from './json.ts'
import { valuesOf } from './layers.ts'
import type { Profile } from './profile-layers.ts'
import { findProfile, missingProgram, suggestProfile } from './profiles.ts'

interface DefaultProfileChoice {
  readonly defaultProfile: Profile
  /** All the profiles. If there is a stand-in, it replaces the profile of the user's shell among them. */
  readonly profiles: readonly Profile[]
  /** Whether the user's shell stands in for a default profile that cannot run on this machine. */
  readonly isStandIn: boolean
}

const affectsAppearance = (name: string): boolean =>
  name in APPEARANCE_SETTINGS || name === 'tabColor' || name.startsWith('font.')

/** The profile of the user's shell, with the colours and the cursor of the profile that it stands in for. */
function standInFor(original: Profile, shellProfile: Profile): Profile {
  // A profile's `layer` holds its settings by name. Its `states` hold those for an unfocused or an elevated pane.
  const appearance = new Map([...original.layer].filter(([name]) => affectsAppearance(name)))
  return {
    ...shellProfile,
    ...(valuesOf<typeof PROFILE_SETTINGS>(appearance) as Partial<Profile>),
    commandline: undefined,
    hidden: false,
    layer: new Map([...shellProfile.layer, ...appearance]),
    states: { ...shellProfile.states, ...original.states },
  }
}

/**
 * Finds the profile that `setting`, the value of `defaultProfile`, names. If it names none, the first one is taken.
 * If the profile cannot run on this machine, `shellProfile` is taken, and runs the user's shell.
 */
export function chooseDefaultProfile(
  setting: LocatedJson,
  profiles: readonly Profile[],
  shellProfile: Profile,
  env: Environment,
): DefaultProfileChoice {
  const nameOrGuid = String(setting.value)
  const namedProfile = findProfile(profiles, nameOrGuid)
  const profile = namedProfile ?? profiles[0]!
  const absentProgram = missingProgram(profile, env)
  // An orphaned profile is listed in the user's file, but its source, such as an ssh config, no longer supplies it.
  const canRun = !profile.orphaned && absentProgram === undefined

  if (!namedProfile) {
    const substitute = canRun ? `"${profile.name}"` : 'your shell'
    const hint = suggestProfile(profiles, nameOrGuid)
    setting.warn(`there is no profile "${nameOrGuid}", so ${substitute} is the default.${hint}`, { isUrgent: true })
  } else if (!canRun) {
    const reason = absentProgram ? `runs ${absentProgram}` : `comes from ${profile.source}`
    const message = `the default profile "${profile.name}" ${reason}, which is not here, so your shell is the default.`
    setting.warn(message, { isUrgent: true })
  }
  if (canRun) return { defaultProfile: profile, profiles, isStandIn: false }

  const standIn = standInFor(profile, shellProfile)
  const withStandIn = profiles.map((each) => (each === shellProfile ? standIn : each))
  return { defaultProfile: standIn, profiles: withStandIn, isStandIn: true }
}
