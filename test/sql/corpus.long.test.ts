// The cases that corpus.test.ts leaves out.
import { SHUFFLED } from '../support/oracle.ts';
import { testCorpus } from './corpus-cases.ts';

testCorpus((index) => (index % 8 === 0 ? [] : [SHUFFLED]));
