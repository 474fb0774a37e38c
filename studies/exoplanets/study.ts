import type { Study } from 'pintail/study';

export const exoplanets: Study = { name: 'exoplanets', demo: async () => (await import('./demo.ts')).default };
