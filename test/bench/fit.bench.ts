// What `fit` earns, what it invents, and what it takes to read the largest logs. All logs are synthetic.
import { inventions } from './fit/inventions.ts';
import { largestLogs } from './fit/largest-logs.ts';
import { profits } from './fit/profits.ts';

await profits();
inventions();
largestLogs();
