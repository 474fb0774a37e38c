import type { Study } from 'pintail/study';

export const f1: Study = { name: 'f1', demo: async () => (await import('./demo.ts')).default };
