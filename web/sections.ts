import type { ComponentType } from 'preact';
import type { About } from '../server/api.ts';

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
  { name: 'sql', label: 'SQL', load: async () => (await import('./console/section.tsx')).ConsoleSection },
  { name: 'start', label: 'Start a job', load: async () => (await import('./start/section.tsx')).StartSection },
];

/** A study's page is built by itself, with its own styles, and is fetched only when it is opened. */
export function explorerSection({ name, label }: About['explorers'][number]): Section {
  const asset = `/assets/study-${name}`;
  return {
    name,
    label,
    async load() {
      const [page] = await Promise.all([import(`${asset}.js`), addStyles(`${asset}.css`)]);
      return page.default;
    },
  };
}

/** Also resolves if there is no such file, since a study need have no styles. */
async function addStyles(href: string): Promise<void> {
  if (document.querySelector(`link[href="${href}"]`)) return;
  await new Promise((done) => {
    document.head.append(
      Object.assign(document.createElement('link'), { rel: 'stylesheet', href, onload: done, onerror: done }),
    );
  });
}
