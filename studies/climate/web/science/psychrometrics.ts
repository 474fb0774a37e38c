import psychrolib from 'psychrolib';

psychrolib.SetUnitSystem(psychrolib.SI);

export interface MoistAir {
  /** hPa */
  readonly vapourPressure: number;
  /** Grams of water to a kilogram of dry air. */
  readonly humidityRatio: number;
  /** kJ/kg of dry air. */
  readonly enthalpy: number;
}

/** Air at a temperature in °C, a humidity in % and a pressure in hPa, or null if no air can be so. */
export function moistAir(dryBulb: number, humidity: number, pressure: number): MoistAir | null {
  if (Math.abs(dryBulb) > 100 || humidity < 0 || humidity > 100) return null;
  const vapour = psychrolib.GetVapPresFromRelHum(dryBulb, humidity / 100);
  if (vapour >= pressure * 100) return null;
  const ratio = psychrolib.GetHumRatioFromVapPres(vapour, pressure * 100);
  return {
    vapourPressure: vapour / 100,
    humidityRatio: ratio * 1000,
    enthalpy: psychrolib.GetMoistAirEnthalpy(dryBulb, ratio) / 1000,
  };
}

/** In hPa, at a height in metres. */
export function standardPressure(height: number): number {
  return psychrolib.GetStandardAtmPressure(height) / 100;
}
