import { solverHandler } from '../lib/aws/solver-handler.ts';
import { wireServices } from '../lib/aws/wiring.ts';
import { refit } from '../lib/learning/nightly/refit.ts';

export const handler = solverHandler(wireServices(process.env), refit);
