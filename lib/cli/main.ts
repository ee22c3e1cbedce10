#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../common/input-error.ts';
import { addExportLogCommand } from './export-log.ts';
import { addExportSalesCommand } from './export-sales.ts';
import { addFitCommand } from './fit.ts';
import { addImportGtfsCommand } from './import-gtfs.ts';
import { addPushCommand } from './push.ts';
import { addQuoteCommand } from './quote.ts';
import { addServeCommand } from './serve.ts';
import { addSimulateCommand } from './simulate.ts';
import { addSolveCommand } from './solve.ts';
import { addSyncCommand } from './sync.ts';
import { addTimetableCommand } from './timetable.ts';

const BAD_INPUT = 2;

const program = new Command('fareline')
  .description('Dynamic ticket prices for shuttles, coaches and trains.')
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

addServeCommand(program);
addSyncCommand(program);
addPushCommand(program);
addImportGtfsCommand(program);
addTimetableCommand(program);
addFitCommand(program);
addExportLogCommand(program);
addExportSalesCommand(program);
addSolveCommand(program);
addQuoteCommand(program);
addSimulateCommand(program);

// A reader that stops early, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = error instanceof InputError ? BAD_INPUT : 1;
  }
}
