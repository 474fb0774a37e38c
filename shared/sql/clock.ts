import { quoteText } from './quote.ts';
import type { Session } from './session.ts';

/** Makes every clock function give the moment at which the run began, in every task and attempt. */
export async function stopClock(session: Session, moment: string): Promise<void> {
  const now = `CAST(${quoteText(moment)} AS TIMESTAMPTZ)`;
  const readings = {
    now,
    get_current_timestamp: now,
    transaction_timestamp: now,
    current_localtimestamp: `CAST(${now} AS TIMESTAMP)`,
    current_date: `CAST(${now} AS DATE)`,
    today: `CAST(${now} AS DATE)`,
    current_localtime: `CAST(CAST(${now} AS TIMESTAMP) AS TIME)`,
    get_current_time: `CAST(${now} AS TIMETZ)`,
  };
  const macros = Object.entries(readings).map(([name, value]) => `CREATE OR REPLACE MACRO "${name}"() AS ${value}`);
  const age = `CREATE OR REPLACE MACRO age(a) AS system.age(CAST(today() AS TIMESTAMP), a), (a, b) AS system.age(a, b)`;
  await session.run([...macros, age].join(';'));
}
