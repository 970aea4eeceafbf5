const RATED_IRRADIANCE_W_M2 = 1000;
const TURBINE = { cutInMs: 3, ratedMs: 12, cutOutMs: 25 };

/** A PV plant gives its rating at standard test irradiance, and in proportion below it. */
export const pvFromIrradiance = (irradianceWM2: number): number => Math.min(1, irradianceWM2 / RATED_IRRADIANCE_W_M2);

/** A generic turbine: cubic from cut-in to rated speed, flat from there, stopped from cut-out. */
export function windFromSpeed(speedMs: number): number {
  const { cutInMs, ratedMs, cutOutMs } = TURBINE;
  if (speedMs <= cutInMs || speedMs >= cutOutMs) return 0;
  return Math.min(1, (speedMs ** 3 - cutInMs ** 3) / (ratedMs ** 3 - cutInMs ** 3));
}
