export const runSettingsUi = 1
