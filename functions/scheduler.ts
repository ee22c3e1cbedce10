import { schedulerHandler } from '../lib/aws/scheduler-handler.ts';
import { wireServices } from '../lib/aws/wiring.ts';

export const handler = schedulerHandler(wireServices(process.env));
