/** The entry of the script that the build makes. Task threads run it too, and so share the command's code cache. */
import { isMainThread } from 'node:worker_threads';

if (isMainThread) void startCommand();
else void import('../client/local/task-thread.ts');

async function startCommand(): Promise<void> {
  // A short query opens a DuckDB each to plan, to run and to print. They open on other threads while the code loads.
  if (['sql', 'run'].includes(process.argv[2] ?? '')) (await import('../shared/sql/open-instances.ts')).openAhead(3);
  await (await import('./main.ts')).main();
}
