import type { Study } from 'pintail/study';
import { download } from './download/command.ts';

export const aemet: Study = { name: 'aemet', demo: async () => (await import('./demo.ts')).default, download };
