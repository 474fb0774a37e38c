import type { Study } from 'pintail/study';

export const ghcn: Study = { name: 'ghcn', demo: async () => (await import('./demo.ts')).default };
