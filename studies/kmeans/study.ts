import type { Study } from 'pintail/study';

export const kmeans: Study = { name: 'kmeans', demo: async () => (await import('./demo.ts')).default };
