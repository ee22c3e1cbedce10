// All rules are one item, so that a quote needs one cached read for them and a backup restores them whole.
import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { deflateSync, inflateSync } from 'node:zlib';
import { z } from 'zod';
import type { CachedRecords, Replacement } from '../common/cached-records.ts';
import { changeOf } from '../common/event.ts';
import { idSchema } from '../common/id.ts';
import { InputError, show } from '../common/input-error.ts';
import { decodeCursor, encodeCursor, fitting, type Page, type PageRequest } from '../common/page.ts';
import { checkPrecondition, type Edit } from '../common/precondition.ts';
import { Refusal } from '../common/refusal.ts';
import { NETWORK_LIMITS } from './limits.ts';
import { ONLY, type RulesRecord } from './records.ts';
import { type NamedRule, type Rule, Rules, ruleSchema } from './rules.ts';

const entriesSchema = z.array(z.object({ id: z.string(), tag: z.string(), rule: ruleSchema }));

/** The tag is the rule's ETag. It also tells a writer whose answer was lost that the rule is its own. */
export type Entry = z.output<typeof entriesSchema>[number];

const noSuchRule = (id: string): Refusal => new Refusal('not-found', `there is no rule ${show(id)}`);

function pack(entries: readonly Entry[]): string {
  const { rules, ruleCharacters, packedRuleCharacters } = NETWORK_LIMITS;
  if (entries.length > rules)
    throw new InputError(`there are ${rules} rules already, which is the most; delete one first`);
  const json = JSON.stringify(entries);
  const packed = json.length <= ruleCharacters && deflateSync(json).toString('base64');
  if (packed && packed.length <= packedRuleCharacters) return packed;
  throw new InputError(
    'the rules would be too long together; delete some, or leave `routes` out of those meant for all',
  );
}

export class RuleBook {
  private unpacked: { packed?: string; entries: Entry[]; rules: Rules } = { entries: [], rules: new Rules([]) };

  constructor(
    private readonly records: CachedRecords<RulesRecord>,
    private readonly now: () => number,
  ) {}

  /** As they were a moment ago. */
  async recent(): Promise<Rules> {
    return this.unpack(await this.records.recent(ONLY)).rules;
  }

  async current(): Promise<Rules> {
    return this.unpack(await this.records.load(ONLY)).rules;
  }

  async list({ cursor, limit }: PageRequest): Promise<Page<NamedRule>> {
    const last = cursor === undefined ? '' : decodeCursor('rules', cursor, idSchema);
    const rest = (await this.current()).all.filter(({ id }) => id > last);
    const items = fitting(rest.slice(0, limit));
    return { items, next: rest.length > items.length ? encodeCursor('rules', items.at(-1)?.id) : undefined };
  }

  async get(id: string): Promise<Entry> {
    const entry = this.find(await this.records.load(ONLY), id);
    if (!entry) throw noSuchRule(id);
    return entry;
  }

  async put(id: string, rule: Rule, edit: Edit): Promise<{ tag: string; isNew: boolean }> {
    const own = { id, tag: randomUUID().slice(-12), rule };
    let outcome = { tag: own.tag, isNew: true };
    await this.records.replace(ONLY, async (stored) => {
      const before = this.find(stored, id);
      if (before?.tag === own.tag) return undefined;
      checkPrecondition(edit.precondition ?? {}, `rule ${show(id)}`, before?.tag);
      const isSame = before && isDeepStrictEqual(before.rule, rule);
      outcome = { tag: isSame ? before.tag : own.tag, isNew: !before };
      return isSame ? undefined : this.replacement(stored, id, own, edit);
    });
    return outcome;
  }

  async delete(id: string, edit: Edit): Promise<void> {
    let wasThere = false;
    await this.records.replace(ONLY, async (stored) => {
      const before = this.find(stored, id);
      if (!before) return undefined;
      wasThere = true;
      checkPrecondition(edit.precondition ?? {}, `rule ${show(id)}`, before.tag);
      return this.replacement(stored, id, undefined, edit);
    });
    if (!wasThere) throw noSuchRule(id);
  }

  private replacement(
    stored: RulesRecord | undefined,
    id: string,
    after: Entry | undefined,
    { actor }: Edit,
  ): Replacement<RulesRecord> {
    const before = this.find(stored, id);
    const others = this.unpack(stored).entries.filter((entry) => entry.id !== id);
    const entries = after ? [...others, after].sort((a, b) => (a.id < b.id ? -1 : 1)) : others;
    const packed = pack(entries);
    this.keep(packed, entries);
    const type = `rule.${before ? (after ? 'changed' : 'deleted') : 'created'}`;
    const event = { at: this.now(), type, actor, subject: `rules/${id}`, change: changeOf(before?.rule, after?.rule) };
    return { record: { id: ONLY, packed }, event };
  }

  private find(record: RulesRecord | undefined, id: string): Entry | undefined {
    return this.unpack(record).entries.find((entry) => entry.id === id);
  }

  private unpack(record?: RulesRecord): RuleBook['unpacked'] {
    const packed = record?.packed;
    if (packed === this.unpacked.packed) return this.unpacked;
    const json = packed === undefined ? '[]' : inflateSync(Buffer.from(packed, 'base64')).toString();
    return this.keep(packed, entriesSchema.parse(JSON.parse(json)));
  }

  private keep(packed: string | undefined, entries: Entry[]): RuleBook['unpacked'] {
    this.unpacked = { packed, entries, rules: new Rules(entries.map(({ id, rule }) => ({ id, ...rule }))) };
    return this.unpacked;
  }
}
