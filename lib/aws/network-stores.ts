import type { ObjectStore } from '../catalogue/stores.ts';
import { mapRecordSchema, type NetworkStores, rulesRecordSchema, settingsRecordSchema } from '../network/records.ts';
import type { Outbox } from './outbox.ts';
import { recordStore } from './record-store.ts';

export function networkStores(outbox: Outbox, documents: ObjectStore): NetworkStores {
  return {
    documents,
    map: recordStore(outbox, { name: 'network', format: 1, schema: mapRecordSchema }),
    rules: recordStore(outbox, { name: 'rulebook', format: 1, schema: rulesRecordSchema }),
    settings: recordStore(outbox, { name: 'setting', format: 1, schema: settingsRecordSchema }),
  };
}
