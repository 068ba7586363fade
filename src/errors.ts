/** The input or the settings are wrong. The message names the cause and what to do; commands exit 2 on it. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The GPU was lost, refused work or computed wrongly. The backend is spent; a new one may succeed. */
export class DeviceError extends Error {
  override readonly name = 'DeviceError';
}
