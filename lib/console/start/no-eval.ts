import { z } from 'zod';

// Otherwise the first schema that is made tries `new Function`, which the page's policy refuses and reports.
z.config({ jitless: true });
