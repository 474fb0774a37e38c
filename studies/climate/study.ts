import type { Study } from 'pintail/study';

export const climate: Study = {
  name: 'qclcd',
  demo: async () => (await import('./demo.ts')).default,
  explorer: {
    name: 'climate',
    label: 'Climate',
    jobs: ['qclcd-clean', 'qclcd-series', 'qclcd-clusters'],
    runLink: { job: 'qclcd-clean', label: 'Explore the climate' },
    routes: async (host) => (await import('./server/routes.ts')).climateRoutes(host),
  },
};
