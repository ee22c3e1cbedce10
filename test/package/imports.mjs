// Run by .ci/check-package. The commands load their modules lazily, so a missing dependency could hide until first use.

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';

const lib = new URL('.', import.meta.resolve('fareline'));
const modules = readdirSync(lib, { recursive: true }).filter((file) => file.endsWith('.js') && file !== 'cli/main.js');
assert.ok(modules.includes('cli/push.js'));
for (const file of modules) await import(new URL(file, lib));

const schema = createRequire(import.meta.url)('fareline/route.schema.json');
assert.deepEqual(schema.required, ['currency', 'timeZone', 'stops', 'vehicle', 'relations', 'demand']);
