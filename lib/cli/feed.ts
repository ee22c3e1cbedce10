import type { Command } from 'commander';
import { FareTableError } from '../gtfs/fares/table.ts';
import type { Feed } from '../gtfs/feed.ts';
import { printable } from '../text/columns.ts';
import { faultIn } from './files.ts';

export interface FeedFlags {
  readonly encoding?: string;
}

/** A command whose argument is a GTFS feed. */
export function feedCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .argument('<feed>', 'a GTFS zip or folder')
    .option('--encoding <name>', "the feed's code page, such as windows-1252, if it isn't in UTF-8");
}

/** Runs `work` on a feed. Its remarks go to standard error, each once. */
export async function readFeed<Result>(
  path: string,
  { encoding }: FeedFlags,
  work: (feed: Feed) => Promise<Result>,
): Promise<Result> {
  const [{ withFeed }, { namedEncoding }] = await Promise.all([
    import('../gtfs/disk.ts'),
    import('../text/code-pages.ts'),
  ]);
  const said = new Set<string>();
  const onRemark = (remark: string): void => {
    if (!said.has(remark)) console.error(printable(remark));
    said.add(remark);
  };
  return withFeed(path, { encoding: namedEncoding(encoding), onRemark }, work).catch((error) => {
    throw error instanceof FareTableError ? error : faultIn(path, error);
  });
}
