/** Small files in NOAA's formats. A row names only the fields that matter to its test. */

const FLAGGED = `SkyCondition Visibility WeatherType DryBulbFarenheit DryBulbCelsius WetBulbFarenheit WetBulbCelsius
  DewPointFarenheit DewPointCelsius RelativeHumidity WindSpeed WindDirection ValueForWindCharacter StationPressure
  PressureTendency PressureChange SeaLevelPressure RecordType HourlyPrecip Altimeter`.split(/\s+/);

const QCLCD = ['WBAN', 'Date', 'Time', 'StationType', ...FLAGGED.flatMap((name) => [name, `${name}Flag`])];

const LIST = `WBAN WMO CallSign ClimateDivisionCode ClimateDivisionStateCode ClimateDivisionStationCode Name State
  Location Latitude Longitude GroundHeight StationHeight Barometer TimeZone`.split(/\s+/);

export function delimited(rows, columns = Object.keys(Object.assign({}, ...rows)), delimiter = ',', blank = '') {
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column] ?? blank))];
  return lines.map((fields) => `${fields.join(delimiter)}\n`).join('');
}

export function qclcdHourly(rows) {
  const reports = rows.map((row) => ({ WBAN: '03011', Date: '20130101', Time: '0053', StationType: 0, ...row }));
  return delimited(reports, QCLCD, ',', ' ');
}

export const qclcdList = (rows) => delimited(rows, LIST, '|');

const CLEANED = `wban time dry_bulb wet_bulb dew_point humidity visibility station_pressure sea_level_pressure altimeter
  precipitation wind_speed wind_direction`.split(/\s+/);

/** The table `hourly` as `--out-format csv` writes it. */
export const cleanedHourly = (rows) =>
  delimited(
    rows.map((row) => ({ time: '2013-01-01 00:00:00', ...row })),
    CLEANED,
  );

export const fallbacks = ({ stages }) =>
  stages.flatMap(({ name, fallback }) => (fallback ? `${name}: ${fallback}` : []));
