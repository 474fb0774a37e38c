// The same tests, which search further when PINTAIL_LONG is set, as `npm run test:long` does.
import './random.test.ts';
