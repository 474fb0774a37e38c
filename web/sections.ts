import type { ComponentType } from 'preact';

export interface Section {
  /** The first part of the address: `#/runs`. */
  readonly name: string;
  readonly label: string;
  /** The page is given the rest of the address's path. */
  readonly load: () => Promise<ComponentType<{ path: readonly string[] }>>;
}

/** In the order of the top bar. */
export const SECTIONS: readonly Section[] = [
  { name: 'runs', label: 'Runs', load: async () => (await import('./runs/section.tsx')).RunsSection },
  { name: 'start', label: 'Start a job', load: async () => (await import('./start/section.tsx')).StartSection },
  {
    name: 'climate',
    label: 'Climate',
    load: async () => (await import('../studies/climate/web/page.tsx')).ClimatePage,
  },
];
