// A week's work in a ticket office. The tasks are one test file, so that their network is seeded once.
import './tasks/overview.ts';
import './tasks/results.ts';
import './tasks/accounts.ts';
import './tasks/counter.ts';
import './tasks/rules.ts';
import './tasks/disruption.ts';
import './tasks/driver.ts';
import './tasks/changes.ts';
import './tasks/staff.ts';
