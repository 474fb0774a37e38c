/** NOAA's file layouts, each as a query that gives the same columns in the same units. */
import { has, type Input } from '../common.ts';

const KM_PER_MILE = 1.609344;
const HPA_PER_INCH = 33.8639;
const CM_PER_INCH = 2.54;
const M_PER_FOOT = 0.3048;

/** The Fahrenheit flags do not count. LCD has no flag columns: it writes the flag after the number. */
const QCLCD_FLAGS = /^\w+(?<!heit)Flag$/i;
const LCD_FLAGS = /^Hourly(?!Sky|\w*Weather|\w*TempF$|\w*Flag$)\w+$/i;

/** The last two are how a spreadsheet saves them. */
const LCD_TIMES = ['%xT%X', '%x %H:%M', '%x %X', '%xT%H:%M', '%m/%d/%Y %H:%M', '%m/%d/%Y %X'];

/** A trailing V marks a value that varies. */
const parsed = (value: string): string =>
  `nullif(TRY_CAST(replace(rtrim(${value}, 'Vs*'), ',', '.') AS DOUBLE), 'NaN')`;

/** Downloads differ in their columns, so a field is the first of its names that has a value, or else NULL. */
function fieldsOf(input: Input): Record<'text' | 'number' | 'amount', (...names: string[]) => string> {
  const text = (...names: string[]): string => {
    const values = names.filter((name) => has(input, name)).map((name) => `nullif(trim("${name}"), '')`);
    return values.length > 0 ? `coalesce(${values.join(', ')})` : 'NULL::VARCHAR';
  };
  // A mark with no digit, such as M, * or VRB, means that there is no value.
  const number = (...names: string[]): string => {
    const value = text(...names);
    if (!names.some((name) => has(input, name))) return 'NULL::DOUBLE';
    return `coalesce(${parsed(value)}, if(regexp_matches(${value}, '\\pN'), ${refuse(value, `a number (${names[0]})`)}, NULL))`;
  };
  // NOAA sometimes runs two amounts together, as in 0.010.02, which leaves the amount unknown.
  const amount = (...names: string[]): string => `if(${text(...names)} = 'T', 0, ${parsed(text(...names))})`;
  return { text, number, amount };
}

const refuse = (value: string, what: string): string => `error(filename || ': "' || ${value} || '" is not ${what}.')`;

/** A spreadsheet drops leading zeros. */
const padded = (digits: string, width: number): string => `lpad(${digits}, ${width}, '0')`;

function isSuspect(input: Input, flags: RegExp): string {
  const names = (input?.columns ?? []).filter(({ name }) => flags.test(name)).map(({ name }) => `"${name}"`);
  return `contains(lower(concat(${["''", ...names].join(', ')})), 's')`;
}

const timeOf = (text: string, formats: readonly string[]): string =>
  `coalesce(try_strptime(${text}, ['${formats.join("', '")}']), ${refuse(text, 'a time')})`;

export function qclcdReports(hourly: Input): string {
  const { text, number, amount } = fieldsOf(hourly);
  const stamp = `(${text('Date')} || ' ' || ${padded(text('Time'), 4)})`;
  return `
    SELECT ${padded(text('WBAN'), 5)} AS wban,
      ${timeOf(stamp, ['%Y%m%d %H%M'])} AS time,
      ${number('DryBulbCelsius')} AS dry_bulb,
      ${number('WetBulbCelsius')} AS wet_bulb,
      ${number('DewPointCelsius')} AS dew_point,
      ${number('RelativeHumidity')} AS humidity,
      ${number('Visibility')} * ${KM_PER_MILE} AS visibility,
      ${number('StationPressure')} * ${HPA_PER_INCH} AS station_pressure,
      ${number('SeaLevelPressure')} * ${HPA_PER_INCH} AS sea_level_pressure,
      ${number('Altimeter')} * ${HPA_PER_INCH} AS altimeter,
      ${amount('HourlyPrecip')} * ${CM_PER_INCH} AS precipitation,
      ${number('WindSpeed')} * ${KM_PER_MILE} AS wind_speed,
      ${number('WindDirection')} AS wind_direction
    FROM hourly
    WHERE ${text('WBAN')} IS NOT NULL AND ${stamp} IS NOT NULL
      AND NOT ${isSuspect(hourly, QCLCD_FLAGS)}`;
}

/** A row for each station in each month's list, and none if there is no list. */
export function qclcdLists(stations: Input): string {
  const { text, number } = fieldsOf(stations);
  return `
    SELECT ${stations ? 'filename' : "''"} AS list, ${padded(text('WBAN'), 5)} AS wban,
      ${text('Name')} AS name, ${text('State')} AS state, ${text('Location')} AS location,
      ${number('Latitude')} AS latitude, ${number('Longitude')} AS longitude,
      round(coalesce(${number('StationHeight')}, ${number('GroundHeight')}) * ${M_PER_FOOT}, 6) AS height,
      ${number('TimeZone')} AS time_zone
    ${stations ? `FROM stations WHERE ${text('Name', 'Latitude')} IS NOT NULL` : 'WHERE false'}`;
}

/**
 * A row for each station of each LCD file. Its id is `WBAN:94789`, `74486094789` or `USW00094789`; one with no WBAN
 * number keeps its whole id. No file states its units, but a pressure shows them, and failing that the id's form.
 */
export function lcdSites(hourly: Input): string {
  const { text, number } = fieldsOf(hourly);
  const pressure = text('HourlyStationPressure', 'HourlyAltimeterSetting', 'HourlySeaLevelPressure');
  return `
    SELECT filename AS file, ${text('STATION')} AS id,
      coalesce(nullif(nullif(regexp_extract(id, '^(WBAN:|\\w?\\d{3,5}|[A-Z]{2}W000)(\\d{5})$', 2), ''), '99999'), id) AS wban,
      max(${text('NAME', 'STATION_NAME')}) AS name,
      max(${number('LATITUDE')}) AS latitude, max(${number('LONGITUDE')}) AS longitude,
      max(${number('ELEVATION')}) AS height,
      coalesce(
        avg((${parsed(pressure)} > 100)::INT) > 0.5,
        regexp_full_match(id, '[A-Z]{3}\\w{8}')) AS metric
    FROM hourly WHERE id IS NOT NULL GROUP BY file, id`;
}

export function lcdReports(hourly: Input): string {
  const { text, number, amount } = fieldsOf(hourly);
  const celsius = (oldName: string, name: string): string =>
    `coalesce(${number(oldName)}, if(metric, ${number(name)}, (${number(name)} - 32) / 1.8))`;
  const hectopascals = (name: string): string => `${number(name)} * if(metric, 1, ${HPA_PER_INCH})`;
  return `
    SELECT sites.wban,
      ${timeOf(text('DATE'), LCD_TIMES)} AS time,
      ${celsius('HourlyDryBulbTempC', 'HourlyDryBulbTemperature')} AS dry_bulb,
      ${celsius('HourlyWetBulbTempC', 'HourlyWetBulbTemperature')} AS wet_bulb,
      ${celsius('HourlyDewPointTempC', 'HourlyDewPointTemperature')} AS dew_point,
      ${number('HourlyRelativeHumidity')} AS humidity,
      ${number('HourlyVisibility')} * if(metric, 1, ${KM_PER_MILE}) AS visibility,
      ${hectopascals('HourlyStationPressure')} AS station_pressure,
      ${hectopascals('HourlySeaLevelPressure')} AS sea_level_pressure,
      ${hectopascals('HourlyAltimeterSetting')} AS altimeter,
      ${amount('HourlyPrecipitation', 'HourlyPrecip')} * if(metric, 0.1, ${CM_PER_INCH}) AS precipitation,
      ${number('HourlyWindSpeed')} * if(metric, 3.6, ${KM_PER_MILE}) AS wind_speed,
      nullif(${number('HourlyWindDirection')}, 999) AS wind_direction
    FROM hourly JOIN sites ON hourly.filename = sites.file AND ${text('STATION')} = sites.id
    WHERE coalesce(${text('REPORT_TYPE', 'REPORTTPYE')}, '') NOT IN ('SOD', 'SOM')
      AND ${text('DATE')} IS NOT NULL AND NOT ${isSuspect(hourly, LCD_FLAGS)}`;
}
