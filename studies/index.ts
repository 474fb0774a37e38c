import type { Study } from 'pintail/study';
import { aemet } from './aemet/study.ts';
import { climate } from './climate/study.ts';
import { exoplanets } from './exoplanets/study.ts';
import { f1 } from './f1/study.ts';
import { ghcn } from './ghcn/study.ts';
import { kmeans } from './kmeans/study.ts';

/** What the bundled studies add to the command and the pages. Their jobs are in jobs.ts, which is all that is deployed. */
export const studies: readonly Study[] = [aemet, exoplanets, f1, ghcn, kmeans, climate];

/** What `pintail demo` runs when it is given no name. */
export const DEFAULT_DEMO = 'aemet-heat-waves';
