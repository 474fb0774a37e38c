/** What the climate explorer and its server routes say to each other. Types only. */

/** A succeeded run of qclcd-clean. */
export interface Dataset {
  readonly run: string;
  readonly startedAt: string;
  readonly hours: number;
  /** The files that it cleaned. */
  readonly uris: readonly string[];
}

/** What a run over a data set is to find out. */
export type Question =
  | { readonly kind: 'stations' }
  | { readonly kind: 'series'; readonly wbans: readonly string[] }
  | { readonly kind: 'clusters'; readonly k: number; readonly location: boolean };

export type { RunProgress as Progress } from 'pintail/study';

/** Rows as arrays, since years of hours would mostly be repeated names. Times are milliseconds. */
export interface Answer {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number | null)[])[];
}

/** A station that has hours in the data set. Its details are null if no list or file gave them. */
export interface Station {
  readonly wban: string;
  readonly name: string | null;
  readonly state: string | null;
  readonly location: string | null;
  readonly latitude: number | null;
  readonly longitude: number | null;
  readonly height: number | null;
  readonly time_zone: number | null;
  readonly hours: number;
  readonly humid_hours: number;
  readonly mean_dry_bulb: number | null;
  readonly first_time: number;
  readonly last_time: number;
}

export interface ClusterMember {
  readonly wban: string;
  readonly cluster: number;
  readonly dry_bulb: number;
  readonly humidity: number;
}
