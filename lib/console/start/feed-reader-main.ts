import './no-eval.ts';

export * from '../../gtfs/sync/browser.ts';
