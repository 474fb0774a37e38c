// Every eighth case, with everything shuffled. corpus.long.test.ts has the rest. `-t subqueries.sql` runs one file.
import { SHUFFLED } from '../support/oracle.ts';
import { testCorpus } from './corpus-cases.ts';

testCorpus((index) => (index % 8 === 0 ? [SHUFFLED] : []));
