import { Rules } from './rules.ts';
import { DEFAULT_SETTINGS, type Settings } from './settings.ts';

/** What holds across routes. */
export class Network {
  async settings(): Promise<Settings> {
    return DEFAULT_SETTINGS;
  }

  async rules(): Promise<Rules> {
    return new Rules([]);
  }
}
