import { schedulerHandler } from '../lib/aws/scheduler-handler.ts';
import { wireServices } from '../lib/aws/wiring.ts';

const schedule = schedulerHandler(wireServices(process.env));

// The handler takes any event that it doesn't know for the night's.
export const handler: typeof schedule = async (event, context) =>
  event && 'sweep' in event ? undefined : schedule(event, context);
