/** The permissions of files and folders that only their owner may use. */

export const PRIVATE_FILE_MODE = 0o600
export const PRIVATE_FOLDER_MODE = 0o700
export const PRIVATE_SCRIPT_MODE = 0o700
