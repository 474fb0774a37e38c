// Every case under the other split settings. They take turns, to keep CI short, unless PINTAIL_EVERY_SETTING is set.
import { ADAPTIVE, BROADCAST, DIVIDED, UNSPLIT } from '../support/oracle.ts';
import { testCorpus } from './corpus-cases.ts';

const TUNINGS = [BROADCAST, ADAPTIVE, UNSPLIT, DIVIDED];

testCorpus((index) => (process.env.PINTAIL_EVERY_SETTING ? TUNINGS : [TUNINGS[index % TUNINGS.length]]));
