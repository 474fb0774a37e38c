import zoneAt from '@photostructure/tz-lookup';
import { getPosition } from 'suncalc';
import { HOUR } from './calendar.ts';

export interface Position {
  readonly latitude: number;
  readonly longitude: number;
}

export interface Place extends Position {
  /** Hours by which local standard time is ahead of UTC. */
  readonly timeZone: number;
}

export interface Sun {
  /** Degrees above the horizon, as seen through the air. */
  readonly elevation: number;
  /** Degrees clockwise from north. */
  readonly azimuth: number;
}

export function sunAt({ latitude, longitude, timeZone }: Place, localTime: number): Sun {
  const { altitude, azimuth } = getPosition(new Date(localTime - timeZone * HOUR), latitude, longitude);
  return { elevation: altitude, azimuth };
}

/** For LCD files, which give a position but no zone. Summer time is always ahead, in either hemisphere. */
export function standardTimeZone({ latitude, longitude }: Position, year: number): number {
  const clock = new Intl.DateTimeFormat('en-US', { timeZone: zoneAt(latitude, longitude), timeZoneName: 'longOffset' });
  const offsetIn = (month: number): number => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(clock.format(Date.UTC(year, month))) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) + Number(minutes) / 60);
  };
  return Math.min(offsetIn(0), offsetIn(6));
}
