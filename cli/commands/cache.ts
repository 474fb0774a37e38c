import { Argument, type Command } from 'commander';
import { cacheUsage, clearCache, localCacheLimit } from '../../client/cache.ts';
import { openRunner } from '../../client/runner.ts';
import { formatBytes } from '../../shared/bytes.ts';
import { formatOption, type PrintFormat, type StageFlags, stageOption } from '../flags.ts';
import { emitJson, emitLines, harmless } from '../terminal/text.ts';

interface CacheFlags extends StageFlags {
  readonly format?: PrintFormat;
  readonly clear?: boolean;
}

export function registerCache(program: Command): void {
  program
    .command('cache')
    .description('show or clear what incremental runs have kept')
    .addArgument(new Argument('[action]').choices(['show', 'clear']).default('show'))
    .option('--clear', 'the same as the action clear')
    .addOption(formatOption(['table', 'json']))
    .addOption(stageOption())
    .action(async (action: string, { stage, format, clear }: CacheFlags) => {
      const { runtime } = await openRunner(stage);
      const usage = await cacheUsage(runtime);
      const cleared = clear === true || action === 'clear';
      const limit = stage === undefined ? localCacheLimit() : null;
      if (cleared) await clearCache(runtime);
      if (format === 'json') return emitJson({ ...usage, limit, cleared });
      const { uri, entries, bytes } = usage;
      const held = `${entries.toLocaleString('en-US')} ${entries === 1 ? 'entry' : 'entries'}, ${formatBytes(bytes)}`;
      const bound =
        limit === null
          ? "Entries expire after the stack's cacheDays."
          : `The limit is ${formatBytes(limit)} (PINTAIL_CACHE_SIZE).`;
      await emitLines([harmless(cleared ? `Removed ${held}, from ${uri}.` : `${uri} holds ${held}. ${bound}`)]);
    });
}
