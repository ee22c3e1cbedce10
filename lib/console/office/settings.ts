import type { Settings } from '../../network/settings.ts';
import { call } from '../api.ts';

/** As every role may read them. */
export const fetchSettings = (): Promise<Settings> => call('GET', '/terms');

export const typeName = (type: string): string => type.replace(/^./u, (first) => first.toUpperCase());
