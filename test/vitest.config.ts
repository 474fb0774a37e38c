import { suite } from './support/config.ts';

export default suite({
  ending: '.test.ts',
  exclude: ['test/**/*.long.test.ts', 'test/aws/**', 'test/browser/**', 'test/install/**'],
});
