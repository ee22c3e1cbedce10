import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { CachedRecords } from '../common/cached-records.ts';
import { changeOf } from '../common/event.ts';
import { checkPrecondition, type Edit } from '../common/precondition.ts';
import type { NetworkMap } from './map.ts';
import { MapKeeper, type MapParts } from './map-keeper.ts';
import { type NetworkStores, ONLY, type SettingsRecord } from './records.ts';
import { RuleBook } from './rule-book.ts';
import type { Rules } from './rules.ts';
import { type GivenSettings, type Settings, withDefaults } from './settings.ts';

export interface TaggedSettings {
  readonly settings: Settings;
  /** The ETag. */
  readonly tag: string;
}

const tagged = (record?: SettingsRecord): TaggedSettings => ({
  settings: withDefaults(record?.settings),
  tag: record?.tag ?? 'default',
});

/** What holds across routes. `settings`, `rules` and `map` are up to 30 s old, and make no call while they are warm. */
export class Network {
  readonly ruleBook: RuleBook;
  readonly mapKeeper: MapKeeper;
  private readonly settingsRecords: CachedRecords<SettingsRecord>;
  private readonly caches: readonly { forget(): void }[];
  private readonly now: () => number;

  constructor(stores: NetworkStores, parts: MapParts & { readonly now: () => number }) {
    const { now } = parts;
    const rules = new CachedRecords('the rules', stores.rules, now);
    const map = new CachedRecords('the network', stores.map, now);
    this.now = now;
    this.ruleBook = new RuleBook(rules, now);
    this.mapKeeper = new MapKeeper(map, stores.documents, parts);
    this.settingsRecords = new CachedRecords('the settings', stores.settings, now);
    this.caches = [rules, map, this.settingsRecords];
  }

  rules(): Promise<Rules> {
    return this.ruleBook.recent();
  }

  map(): Promise<NetworkMap> {
    return this.mapKeeper.recent();
  }

  async settings(): Promise<Settings> {
    return withDefaults((await this.settingsRecords.recent(ONLY))?.settings);
  }

  async currentSettings(): Promise<TaggedSettings> {
    return tagged(await this.settingsRecords.load(ONLY));
  }

  async changeSettings(
    change: (before: Settings) => GivenSettings,
    { actor, precondition = {} }: Edit,
  ): Promise<TaggedSettings> {
    const tag = randomUUID();
    const record = await this.settingsRecords.replace(ONLY, async (stored) => {
      // The answer to this very write was lost.
      if (stored?.tag === tag) return undefined;
      const before = tagged(stored);
      checkPrecondition(precondition, 'the settings', before.tag);
      const settings = change(before.settings);
      const after = withDefaults(settings);
      if (isDeepStrictEqual(before.settings, after)) return undefined;
      const event = { at: this.now(), type: 'settings.changed', actor, subject: 'settings' };
      return { record: { id: ONLY, tag, settings }, event: { ...event, change: changeOf(before.settings, after) } };
    });
    return tagged(record);
  }

  forget(): void {
    for (const cache of this.caches) cache.forget();
  }
}
