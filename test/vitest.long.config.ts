// Searches and sweeps that are too slow for `npm test`.
import { base, suite } from './support/config.ts';

export default suite({
  ending: '.long.test.ts',
  exclude: [],
  env: { ...base.test.env, PINTAIL_LONG: 'true' },
  testTimeout: 600_000,
  hookTimeout: 600_000,
});
