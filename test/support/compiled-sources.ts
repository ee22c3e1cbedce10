import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { ROOT } from '../../infra/build/sources.ts';
import { builtPackage } from './built.ts';

/** A Vite plugin that gives the tests the built package's modules, which Node runs a sixth faster than Vitest does. */
export const compiledSources = {
  name: 'compiled-sources',
  enforce: 'pre',
  async resolveId(id: string, importer?: string) {
    if (!importer || !/^\..*\.ts$/.test(id)) return;
    const compiled = join(await builtPackage(), relative(ROOT, resolve(dirname(importer), id))).replace(/ts$/, 'js');
    return existsSync(compiled) ? compiled : undefined;
  },
};
