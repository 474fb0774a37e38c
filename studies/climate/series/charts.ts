import type { Chart } from 'pintail';

const labels = {
  dry_bulb: 'Dry bulb (°C)',
  wet_bulb: 'Wet bulb (°C)',
  dew_point: 'Dew point (°C)',
  humidity: 'Relative humidity (%)',
  visibility: 'Visibility (km)',
  station_pressure: 'Station pressure (hPa)',
  sea_level_pressure: 'Sea-level pressure (hPa)',
  altimeter: 'Altimeter setting (hPa)',
  precipitation: 'Precipitation (cm)',
  wind_speed: 'Wind speed (km/h)',
  wind_direction: 'Wind direction (°)',
};

export const charts: Chart[] = [
  { kind: 'line', title: 'Mean weather of the stations', table: 'series', x: 'time', labels },
];
