/** The part of PsychroLib that is used. Temperatures are in °C, pressures in Pa and ratios in kg/kg. */
declare module 'psychrolib' {
  const psychrolib: {
    readonly SI: number;
    SetUnitSystem(system: number): void;
    GetVapPresFromRelHum(dryBulb: number, fraction: number): number;
    GetHumRatioFromVapPres(vapourPressure: number, pressure: number): number;
    GetMoistAirEnthalpy(dryBulb: number, humidityRatio: number): number;
    GetStandardAtmPressure(metres: number): number;
  };
  export default psychrolib;
}
